/* Launches. The groups run one after another, and so do their threads, from one barrier to the next. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <ucontext.h>

#include "emulator.h"

enum { MOST_THREADS = 1024, STACK_BYTES = 1 << 20, GUARD_BYTES = 1 << 16, MOST_ARGUMENT_BYTES = 4096, GROUPS_A_TIMING = 64 };

/* What kernels see. */
Extent threadIdx, blockIdx, blockDim, gridDim;
_Alignas(16) float shared[MOST_SHARED_BYTES / sizeof(float)];

static struct {
    Module *module;
    void **arguments;
    char *packed;
    unsigned thread;
    bool finished[MOST_THREADS];
    Extent places[MOST_THREADS];
} running;

static jmp_buf trap;

/* Where a coroutine goes on. The compiler's own jumps keep three words, and cost far less than the C library's. */
typedef void *Place[5];
static Place scheduler, coroutines[MOST_THREADS];

void emulator_trap(const char *what, uint64_t address) {
    fprintf(stderr, "A kernel made an invalid %s access, at %#lx.\n", what, address);
    _longjmp(trap, 1);
}

/* Not a power of two, as for a real kernel that is short of registers. */
CUresult cuOccupancyMaxPotentialBlockSize(int *blocks, int *threads) { return *blocks = 8, *threads = 96, 0; }

/* A jump must not be in the function that marks its target. */
static __attribute__((noinline)) void jump(Place target) { __builtin_longjmp(target, 1); }

void __syncthreads(void) {
    if (!__builtin_setjmp(coroutines[running.thread])) jump(scheduler);
}

static void resume(Place coroutine) {
    if (!__builtin_setjmp(scheduler)) jump(coroutine);
}

static void coroutine(void) {
    for (;;) {
        __syncthreads();
        running.module->kernel(running.arguments, running.packed);
        running.finished[running.thread] = true;
    }
}

/* A quick build keeps every register on the stack. One that needs more faults in the guard, and harms no other. */
static void *new_stack(void) {
    void *stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (stack == MAP_FAILED || mprotect(stack, GUARD_BYTES, PROT_NONE)) abort();
    return stack;
}

static unsigned started;

/* ucontext only gives each coroutine its stack: switching with it would cost a system call at every barrier. */
static void start_coroutines(unsigned count) {
    for (; started < count; started++) {
        ucontext_t context;
        getcontext(&context);
        static void *stacks[MOST_THREADS];
        if (!stacks[started]) stacks[started] = new_stack();
        /* Stacks that all began at one offset in a page would compete for the same few lines of the cache. */
        context.uc_stack = (stack_t){.ss_sp = stacks[started], .ss_size = STACK_BYTES - started * 7 % 64 * 64};
        makecontext(&context, coroutine, 0);
        running.thread = started;
        if (!__builtin_setjmp(scheduler)) setcontext(&context);
    }
}

/* Runs the thread at hand to its end or its next barrier, and says whether it ended. */
static bool advance_thread(void) {
    if (!running.module->has_barriers) {
        running.module->kernel(running.arguments, running.packed);
        return true;
    }
    if (!running.finished[running.thread]) resume(coroutines[running.thread]);
    return running.finished[running.thread];
}

/* Odd groups run their threads backwards, so that a missing barrier gives a wrong answer whichever way it leaks. */
static void run_block(unsigned threads) {
    memset(running.finished, false, threads);
    traffic_next_group();
    /* A group's shared memory starts as NaN. */
    if (running.module->is_ptx) memset(shared, 0xFF, *running.module->used_shared_bytes);
    for (unsigned ended = 0; ended < threads;) {
        ended = 0;
        for (unsigned turn = 0; turn < threads; turn++) {
            unsigned i = running.thread = running.module->is_ptx && blockIdx.x % 2 ? threads - 1 - turn : turn;
            threadIdx = running.places[i];
            ended += advance_thread();
        }
        if (running.module->is_ptx && ended % threads) emulator_trap("barrier", blockIdx.x);
    }
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

/* One launch can take minutes, so its time is noted as it goes. No thread is in the kernel between two groups. */
static void run_grid(unsigned threads) {
    double noted = thread_seconds();
    uint64_t left = (uint64_t)gridDim.x * gridDim.y * gridDim.z;
    for (blockIdx.z = 0; blockIdx.z < gridDim.z; blockIdx.z++)
        for (blockIdx.y = 0; blockIdx.y < gridDim.y; blockIdx.y++)
            for (blockIdx.x = 0; blockIdx.x < gridDim.x; blockIdx.x++) {
                run_block(threads);
                if (--left % GROUPS_A_TIMING) continue;
                double now = thread_seconds();
                emulator_note_time(running.module, now - noted);
                noted = now;
            }
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                        unsigned block_y, unsigned block_z, unsigned shared_bytes, void *stream, void **arguments,
                        void **extra) {
    LOCKED;
    Module *module = function;
    unsigned threads = block_x * block_y * block_z;
    if (module->context != emulator_context()) return INVALID_CONTEXT;
    bool fits = threads >= 1 && threads <= MOST_THREADS && block_z <= 64 && shared_bytes <= module->shared_bytes &&
                grid_x >= 1 && grid_x <= INT32_MAX && grid_y >= 1 && grid_y <= 65535 && grid_z >= 1 && grid_z <= 65535;
    /* No stream is ever created, so any but the default one is a stray pointer. */
    if (!fits || stream) return INVALID_VALUE;
    if (extra && (*(size_t *)extra[3] != *module->packed_bytes || *module->packed_bytes > MOST_ARGUMENT_BYTES)) {
        fprintf(stderr, "A kernel that takes %zu bytes was given %zu.\n", *module->packed_bytes, *(size_t *)extra[3]);
        return INVALID_VALUE;
    }
    /* A real card refuses a group whose threads need more than its registers, unless the kernel has stated its size. */
    if (module->is_ptx && (*module->most_threads ? threads > *module->most_threads : module->has_barriers))
        return OUT_OF_RESOURCES;
    if (emulator_fails(CALL_LAUNCH)) return LAUNCH_FAILED;
    emulator_counters.launches++;

    running.module = module;
    running.arguments = arguments;
    running.packed = extra ? extra[1] : NULL;
    if (module->has_barriers) start_coroutines(threads);
    emulator_forget_accesses();
    /* After a trap the coroutines are left in mid-kernel, and must start afresh. */
    if (_setjmp(trap)) return started = 0, ILLEGAL_ADDRESS;
    gridDim = (Extent){grid_x, grid_y, grid_z};
    blockDim = (Extent){block_x, block_y, block_z};
    for (unsigned i = 0; i < threads; i++)
        running.places[i] = (Extent){i % block_x, i / block_x % block_y, i / block_x / block_y};
    run_grid(threads);
    return 0;
}
