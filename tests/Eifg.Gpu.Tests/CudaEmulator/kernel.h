/* What the translation of a PTX kernel sees of the driver. An optimised kernel has the checks of its accesses inlined,
 * and any other calls their copies in memory.c. */
#pragma once

typedef unsigned char u8, b8;
typedef unsigned short u16, b16;
typedef unsigned u32, b32;
typedef unsigned long u64, b64;
typedef signed char s8;
typedef short s16;
typedef int s32;
typedef long s64;
typedef float f32;
typedef double f64;

typedef union {
    u8 u8, b8; u16 u16, b16; u32 u32, b32; u64 u64, b64; s8 s8; s16 s16; s32 s32; s64 s64; f32 f32; f64 f64; _Bool pred;
} Register;

typedef struct {
    unsigned x, y, z;
} Extent;

typedef struct {
    u64 start, end;
} Span;

extern Extent threadIdx, blockIdx, blockDim, gridDim;
extern float shared[];

void __syncthreads(void);

/* Ends the launch, for an access outside the memory of its address space. */
_Noreturn void emulator_trap(const char *what, u64 address);

/* The allocation that each of a kernel's loads and stores last reached in this launch, since looking one up is slow.
 * In a long kernel, several share a site. */
enum { SITES = 256 };
extern Span emulator_sites[SITES];
void emulator_look_up(u64 address, u64 bytes, _Bool is_store, Span *site);

/* A generic address reaches shared memory through a window of its own. */
#define SHARED_WINDOW 0xF000000000000000

#ifdef __TINYC__
f32 fmaf(f32, f32, f32);
f64 fma(f64, f64, f64), fabs(f64), sqrt(f64), floor(f64), ceil(f64), trunc(f64);
#define __builtin_fmaf fmaf
#define __builtin_fma fma
#define __builtin_fabs fabs
#define __builtin_sqrt sqrt
#define __builtin_floor floor
#define __builtin_ceil ceil
#define __builtin_trunc trunc
#define __builtin_isunordered(a, b) ((a) != (a) || (b) != (b))
#endif

#ifndef __OPTIMIZE__
void *in_global(u64, u64, _Bool, u64), *in_shared(u64, u64, u64), *in_generic(u64, u64, _Bool, u64, u64);
void *in_param(u64, u64);
#else
#define CHECK inline __attribute__((always_inline))

CHECK void *in_global(u64 address, u64 bytes, _Bool is_store, u64 site) {
    Span *known = &emulator_sites[site % SITES];
    if (__builtin_expect(address < known->start || address >= known->end || address & (bytes - 1), 0))
        emulator_look_up(address, bytes, is_store, known);
    return (void *)address;
}

/* A shared address is an offset into the group's memory, which has the given size. */
CHECK void *in_shared(u64 address, u64 bytes, u64 size) {
    if (address & (bytes - 1) || bytes > size || address > size - bytes) emulator_trap("shared", address);
    return (char *)shared + address;
}

CHECK void *in_generic(u64 address, u64 bytes, _Bool is_store, u64 site, u64 size) {
    if (address >= SHARED_WINDOW) return in_shared(address - SHARED_WINDOW, bytes, size);
    return in_global(address, bytes, is_store, site);
}

CHECK void *in_param(u64 address, u64 bytes) {
    if (address & (bytes - 1)) __builtin_trap();
    return (void *)address;
}
#endif
