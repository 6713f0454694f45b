/* Modules and launches. A module is a host library that translate.py makes from the code that the driver is given. */
#include <dlfcn.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <ucontext.h>
#include <unistd.h>

#include "emulator.h"

enum { MOST_THREADS = 1024, STACK_BYTES = 1 << 17, STATIC_SHARED_BYTES = 49152, MOST_SHARED_BYTES = 101376, MOST_ARGUMENT_BYTES = 4096 };

typedef struct {
    unsigned x, y, z;
} Extent;

/* A module has one kernel. ILGPU packs its arguments, and VkFFT passes a pointer to each. */
typedef struct {
    void *library;
    void (*kernel)(void **arguments, char *packed);
    const size_t *packed_bytes;
    const unsigned *most_threads;
    bool has_barriers, is_ptx;
    unsigned shared_bytes;
    Context *context;
} Module;

/* What kernels see. */
Extent threadIdx, blockIdx, blockDim, gridDim;
_Alignas(16) float shared[MOST_SHARED_BYTES / sizeof(float)];

static struct {
    Module *module;
    void **arguments;
    char *packed;
    unsigned thread;
    bool finished[MOST_THREADS];
} running;

static jmp_buf trap, scheduler, coroutines[MOST_THREADS];

/* The allocations that the launch has touched, since looking one up is slow. */
static struct {
    const char *start, *end;
} touched[256];
static unsigned touched_count;

/* What a kernel calls for an access outside the memory of its address space. */
void emulator_trap(const char *what, uint64_t address) {
    fprintf(stderr, "A kernel made an invalid %s access, at %#lx.\n", what, address);
    _longjmp(trap, 1);
}

/* Every global access of ILGPU's kernels comes here. */
void *emulator_global(const char *address, size_t bytes, bool is_store) {
    unsigned i = 0;
    while (i < touched_count && (address < touched[i].start || address >= touched[i].end)) i++;
    if (i == touched_count) {
        i %= sizeof touched / sizeof *touched;
        if (!emulator_bounds(address, &touched[i].start, &touched[i].end)) emulator_trap("global", (uint64_t)address);
        touched_count = i + 1;
    }
    if (address + bytes > touched[i].end || (uint64_t)address % bytes) emulator_trap("global", (uint64_t)address);
    if (emulator_counts_traffic) traffic_note(address, bytes, is_store);
    return (void *)address;
}

/* The driver's compiler explains a refusal in a buffer that the caller gives among the options. */
static CUresult refuse(unsigned options, const int *names, void **values, const char *log) {
    enum { ERROR_LOG_BUFFER = 5 };
    for (unsigned i = 0; i < options; i++)
        if (names[i] == ERROR_LOG_BUFFER) strcpy(values[i], log);
    return INVALID_PTX;
}

static uint64_t hash(const char *text) {
    uint64_t value = 14695981039346656037ull;
    while (*text) value = (value ^ (unsigned char)*text++) * 1099511628211ull;
    return value;
}

CUresult cuModuleLoadDataEx(CUmodule *result, const void *image, unsigned options, void *names, void **values) {
    Context *context = emulator_context();
    if (!context) return INVALID_CONTEXT;
    if (emulator_fails(CALL_COMPILE)) return refuse(options, names, values, "ptxas fatal: emulated refusal");
    const char *fault = context->card == FAULTY_CARD ? "faulty" : context->card == FUSING_CARD ? "fusing" : "sound";
    char source[1024], library[1100], command[4096];
    snprintf(source, sizeof source, "%s/modules/%s-%016lx", FOLDER, fault, hash(image));
    snprintf(library, sizeof library, "%s.so", source);
    /* Two contexts may be given the same code at once. */
    int file = open(source, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    flock(file, LOCK_EX);
    snprintf(command, sizeof command, "'%s' -IS '%s/translate.py' '%s' '%s/driver/libcuda.so.1' %s",
             PYTHON, SOURCES, source, FOLDER, fault);
    bool is_built = access(library, F_OK) == 0 || (write(file, image, strlen(image)) > 0 && system(command) == 0);
    close(file);
    if (!is_built) return refuse(options, names, values, "translate.py refused the kernel");
    void *handle = dlopen(library, RTLD_NOW);
    if (!handle) return fprintf(stderr, "%s\n", dlerror()), INVALID_PTX;
    Module *module = *result = malloc(sizeof *module);
    *module = (Module){handle, dlsym(handle, "kernel"), dlsym(handle, "packed_bytes"), dlsym(handle, "most_threads"),
                       strstr(image, "__syncthreads") || strstr(image, "bar.sync"), strstr(image, "ILGPU") != NULL,
                       STATIC_SHARED_BYTES, context};
    return 0;
}

CUresult cuModuleUnload(CUmodule module) {
    if (!module) return INVALID_VALUE;
    dlclose(((Module *)module)->library);
    free(module);
    return 0;
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) { return *function = module, 0; }

CUresult cuModuleGetGlobal_v2(CUdeviceptr *address, size_t *bytes, CUmodule module, const char *name) {
    *address = (CUdeviceptr)dlsym(((Module *)module)->library, name);
    return *address ? 0 : NOT_FOUND;
}

CUresult cuFuncSetAttribute(CUfunction function, int attribute, int value) {
    if (attribute != CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES || value > MOST_SHARED_BYTES) return INVALID_VALUE;
    ((Module *)function)->shared_bytes = value;
    return 0;
}

/* Not a power of two, as for a real kernel that is short of registers. */
CUresult cuOccupancyMaxPotentialBlockSize(int *blocks, int *threads) { return *blocks = 8, *threads = 96, 0; }

void __syncthreads(void) {
    if (!_setjmp(coroutines[running.thread])) _longjmp(scheduler, 1);
}

static void coroutine(void) {
    for (;;) {
        __syncthreads();
        running.module->kernel(running.arguments, running.packed);
        running.finished[running.thread] = true;
    }
}

static unsigned started;

/* ucontext only gives each coroutine its stack: switching with it would cost a system call at every barrier. */
static void start_coroutines(unsigned count) {
    for (; started < count; started++) {
        ucontext_t context;
        getcontext(&context);
        static void *stacks[MOST_THREADS];
        if (!stacks[started]) stacks[started] = malloc(STACK_BYTES);
        context.uc_stack = (stack_t){.ss_sp = stacks[started], .ss_size = STACK_BYTES};
        makecontext(&context, coroutine, 0);
        running.thread = started;
        if (!_setjmp(scheduler)) setcontext(&context);
    }
}

/* Runs the thread at hand to its end or its next barrier, and says whether it ended. */
static bool advance_thread(void) {
    if (!running.module->has_barriers) {
        running.module->kernel(running.arguments, running.packed);
        return true;
    }
    if (!running.finished[running.thread] && !_setjmp(scheduler)) _longjmp(coroutines[running.thread], 1);
    return running.finished[running.thread];
}

/* Odd groups run their threads backwards, so that a missing barrier gives a wrong answer whichever way it leaks. */
static void run_block(unsigned threads) {
    memset(running.finished, false, threads);
    traffic_next_group();
    /* A group's shared memory starts as NaN. */
    if (running.module->is_ptx && running.module->has_barriers) memset(shared, 0xFF, STATIC_SHARED_BYTES);
    for (unsigned ended = 0; ended < threads;) {
        ended = 0;
        for (unsigned turn = 0; turn < threads; turn++) {
            unsigned i = running.thread = running.module->is_ptx && blockIdx.x % 2 ? threads - 1 - turn : turn;
            threadIdx = (Extent){i % blockDim.x, i / blockDim.x % blockDim.y, i / blockDim.x / blockDim.y};
            ended += advance_thread();
        }
        if (running.module->is_ptx && ended % threads) emulator_trap("barrier", blockIdx.x);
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
    touched_count = 0;
    /* After a trap the coroutines are left in mid-kernel, and must start afresh. */
    if (_setjmp(trap)) return started = 0, ILLEGAL_ADDRESS;
    gridDim = (Extent){grid_x, grid_y, grid_z};
    blockDim = (Extent){block_x, block_y, block_z};
    for (blockIdx.z = 0; blockIdx.z < grid_z; blockIdx.z++)
        for (blockIdx.y = 0; blockIdx.y < grid_y; blockIdx.y++)
            for (blockIdx.x = 0; blockIdx.x < grid_x; blockIdx.x++) run_block(threads);
    return 0;
}
