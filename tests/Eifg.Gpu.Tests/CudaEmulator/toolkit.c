/* The runtime calls that VkFFT makes, on the current context, and an NVRTC whose "PTX" is the source unchanged. */
#include <stdlib.h>
#include <string.h>

#include "emulator.h"

cudaError_t cudaMalloc(void **address, size_t bytes) { return cuMemAlloc_v2(address, bytes); }
cudaError_t cudaFree(void *address) { return cuMemFree_v2(address); }
cudaError_t cudaMemcpy(void *target, const void *source, size_t bytes, int kind) { return cuMemcpyAsync(target, source, bytes, NULL); }
cudaError_t cudaDeviceSynchronize(void) { return cuCtxSynchronize(); }

/* VkFFT needs events only between several streams, and we give it one. */
cudaError_t cudaEventCreate(cudaEvent_t *event) { return INVALID_VALUE; }
cudaError_t cudaEventDestroy(cudaEvent_t event) { return INVALID_VALUE; }
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) { return INVALID_VALUE; }
cudaError_t cudaEventSynchronize(cudaEvent_t event) { return INVALID_VALUE; }

nvrtcResult nvrtcCreateProgram(nvrtcProgram *program, const char *source, const char *name, int headers,
                               const char *const *texts, const char *const *names) {
    return *program = strdup(source), 0;
}

/* As in CUDA 13, the oldest is 7.5. */
nvrtcResult nvrtcGetNumSupportedArchs(int *count) { return *count = 3, 0; }
nvrtcResult nvrtcGetSupportedArchs(int *all) { return all[0] = 75, all[1] = 80, all[2] = 120, 0; }

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int count, const char *const *options) { return 0; }
nvrtcResult nvrtcDestroyProgram(nvrtcProgram *program) { return free(*program), 0; }
nvrtcResult nvrtcGetPTXSize(nvrtcProgram program, size_t *bytes) { return *bytes = strlen(program) + 1, 0; }
nvrtcResult nvrtcGetPTX(nvrtcProgram program, char *code) { return strcpy(code, program), 0; }
nvrtcResult nvrtcGetProgramLog(nvrtcProgram program, char *log) { return *log = 0, 0; }
const char *nvrtcGetErrorString(nvrtcResult result) { return "emulated failure"; }
