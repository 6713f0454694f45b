/* A module is a host library that compile.py makes from the code that the driver is given. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <unistd.h>

#include "emulator.h"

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

/* About how long the compiler takes to optimise a kernel. */
static double optimising_seconds(const char *ptx) { return 0.15 + 5e-6 * strlen(ptx); }

static const char *fault_of(const Context *context) {
    return context->card == FAULTY_CARD ? "faulty" : context->card == FUSING_CARD ? "fusing" : "sound";
}

/* Starts compile.py, and returns a socket to it. It ends when this process does. */
static int start_compiler(void) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) abort();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    char *command[] = {PYTHON, "-BESs", SOURCES "/compile.py", FOLDER "/driver/libcuda.so.1", NULL};
    if (posix_spawn(&(pid_t){0}, PYTHON, &actions, NULL, command, environ)) abort();
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    return ends[0];
}

/* One Python serves all kernels, since it takes longer to start than to translate one. */
static bool compile(const Module *module, const char *build) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int compiler = -1;
    pthread_mutex_lock(&lock);
    if (compiler < 0) compiler = start_compiler();
    char answer = 'n';
    if (dprintf(compiler, "%s %s %s\n", fault_of(module->context), build, module->source) > 0)
        TEMP_FAILURE_RETRY(read(compiler, &answer, 1));
    pthread_mutex_unlock(&lock);
    return answer == 'y';
}

/* Loads the library that compile.py makes of the module's source, if it can. Its build is "quick" or "optimised". */
static bool load(Module *module, const char *image, const char *build) {
    char library[1100];
    snprintf(library, sizeof library, "%s.%s.so", module->source, build);
    /* Two contexts may be given the same code at once. */
    int file = open(module->source, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    flock(file, LOCK_EX);
    bool is_built = access(library, F_OK) == 0 || (write(file, image, strlen(image)) >= 0 && compile(module, build));
    close(file);
    if (!is_built) return false;
    void *handle = dlopen(library, RTLD_NOW);
    if (!handle) return fprintf(stderr, "%s\n", dlerror()), false;
    if (module->library) dlclose(module->library);
    module->library = handle;
    module->kernel = dlsym(handle, "kernel");
    module->packed_bytes = dlsym(handle, "packed_bytes");
    module->used_shared_bytes = dlsym(handle, "shared_bytes");
    module->most_threads = dlsym(handle, "most_threads");
    return true;
}

CUresult cuModuleLoadDataEx(CUmodule *result, const void *image, unsigned options, void *names, void **values) {
    Context *context = emulator_context();
    if (!context) return INVALID_CONTEXT;
    if (emulator_fails(CALL_COMPILE)) return refuse(options, names, values, "ptxas fatal: emulated refusal");
    Module module = {
        .has_barriers = strstr(image, "__syncthreads") || strstr(image, "bar.sync"),
        .is_ptx = strstr(image, "ILGPU") != NULL,
        .shared_bytes = STATIC_SHARED_BYTES,
        .context = context,
    };
    /* VkFFT keeps the addresses of its modules' constants, so those cannot be loaded again. */
    module.seconds_left = module.is_ptx ? optimising_seconds(image) : INFINITY;
    snprintf(module.source, sizeof module.source, "%s/modules/%s-%016lx", FOLDER, fault_of(context), hash(image));
    if (!load(&module, image, "quick")) return refuse(options, names, values, "translate.py refused the kernel");
    *result = memcpy(malloc(sizeof module), &module, sizeof module);
    return 0;
}

/* Most kernels run for less time than it would take to optimise them. So one is optimised only when it has run that
 * long, which costs at most twice what the better choice would have. */
void emulator_note_time(Module *module, double seconds) {
    module->seconds_left -= seconds;
    if (module->seconds_left > 0) return;
    if (!load(module, "", "optimised")) abort();
    module->seconds_left = INFINITY;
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
