/* What the parts of the emulator share. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include "cuda.h"
#include "kernel.h"

enum { INVALID_VALUE = 1, OUT_OF_MEMORY = 2, INVALID_CONTEXT = 201, INVALID_PTX = 218, NOT_FOUND = 500,
       ILLEGAL_ADDRESS = 700, OUT_OF_RESOURCES = 701, LAUNCH_FAILED = 719 };
enum { SOUND_CARD, SMALL_CARD, FAULTY_CARD, FUSING_CARD, OLD_CARD, CARDS };
enum { STATIC_SHARED_BYTES = 49152, MOST_SHARED_BYTES = 101376 };

typedef struct {
    CUdevice card;
} Context;

/* A module has one kernel. ILGPU packs its arguments, and VkFFT passes a pointer to each. */
typedef struct {
    void *library;
    void (*kernel)(void **arguments, char *packed);
    const size_t *packed_bytes, *used_shared_bytes;
    const unsigned *most_threads;
    bool has_barriers, is_ptx;
    unsigned shared_bytes;
    Context *context;
    double seconds_left; /* of running, until it is optimised */
    char source[1024];
} Module;

/* EmulatedCuda.cs reads these. A cuFFT transform counts as one launch. traffic.c explains the last two. */
typedef struct {
    int64_t launches, host_copies, host_bytes, waits, allocations, bytes, peak_bytes, cufft_plans, traffic, accessed;
} Counters;

typedef enum { CALL_ALLOCATE, CALL_COMPILE, CALL_LAUNCH, CALL_COPY, CALL_KINDS } Call;

extern Counters emulator_counters;

/* Holds the emulator's one lock to the end of the block, since tests use several cards at once. */
#define LOCKED int locked __attribute__((cleanup(emulator_unlock), unused)) = emulator_lock()
int emulator_lock(void);
void emulator_unlock(int *unused);

/* The calling thread's, or null. */
Context *emulator_context(void);

/* Whether a test has asked for this call to fail. */
bool emulator_fails(Call call);

/* Whether the bytes lie within one allocation of the current context. */
bool emulator_owns(const void *address, size_t bytes);

/* The bounds of the current context's allocation that holds an address. Returns false if there is none. */
bool emulator_bounds(const void *address, const char **start, const char **end);

/* Starts a launch, in which the allocations may be others. */
void emulator_forget_accesses(void);

/* Says how much longer a module's kernel has run. It may then be replaced, so no thread may be in it. */
void emulator_note_time(Module *module, double seconds);

/* Counts an access to global memory, if a test has asked for that; and starts the count for a new group. */
void traffic_note(const void *address, size_t bytes, bool is_store);
void traffic_next_group(void);
extern bool emulator_counts_traffic;

CUresult cuMemAlloc_v2(void **address, size_t bytes);
CUresult cuMemFree_v2(void *address);
CUresult cuMemcpyAsync(void *target, const void *source, size_t bytes, void *stream);
CUresult cuCtxSynchronize(void);
