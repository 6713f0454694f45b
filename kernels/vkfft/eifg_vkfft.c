/* An opaque C interface to VkFFT, whose own structs change from one version to the next. It plans in-place real
 * transforms on a context, queue and buffers that the caller owns. VKFFT_BACKEND is 1 for CUDA and 3 for OpenCL.
 * On CUDA the caller makes its context current before every call. */
#define CL_TARGET_OPENCL_VERSION 120
#include <stdint.h>
#include <stdlib.h>

#include "vkFFT.h"

#ifdef __cplusplus
#define LINKAGE extern "C"
#else
#define LINKAGE
#endif
#ifdef _WIN32
#define EXPORT LINKAGE __declspec(dllexport)
#else
#define EXPORT LINKAGE __attribute__((visibility("default")))
#endif

/* VkFFT keeps pointers to the handles and sizes that it is given, so they live here, beside it. */
typedef struct {
    VkFFTApplication application;
    uint64_t buffer_bytes;
#if VKFFT_BACKEND == 1
    CUdevice device;
    cudaStream_t queue;
    void *buffer;
#else
    cl_device_id device;
    cl_context context;
    cl_command_queue queue;
    cl_mem buffer;
#endif
} Plan;

/* Raised whenever one of these functions changes, so that a stale build is refused. */
EXPORT int eifg_vkfft_interface(void) { return 1; }

/* This function and the next are optional, so that a shim built without them still serves. */
EXPORT int eifg_vkfft_version(void) { return VkFFTGetVersion(); }

/* The lowest compute capability, times ten, that NVRTC compiles for; 0 if not known. */
EXPORT int eifg_vkfft_oldest_card(void) {
#if VKFFT_BACKEND == 1 && CUDA_VERSION >= 11020
    int count, ascending[256];
    if (nvrtcGetNumSupportedArchs(&count) == NVRTC_SUCCESS && count > 0 && count <= 256 &&
        nvrtcGetSupportedArchs(ascending) == NVRTC_SUCCESS)
        return ascending[0];
#endif
    return 0;
}

/* lengths[0] is the contiguous axis, padded to 2 (n/2 + 1) numbers. Returns a VkFFTResult. */
EXPORT int eifg_vkfft_plan(Plan **result, intptr_t device, void *context, void *queue, int rank,
                           const int64_t *lengths, int64_t batch, int is_double) {
    Plan *plan = (Plan *)calloc(1, sizeof *plan);
    if (!plan) return VKFFT_ERROR_MALLOC_FAILED;

    VkFFTConfiguration configuration;
    memset(&configuration, 0, sizeof configuration);
    configuration.FFTdim = rank;
    configuration.numberBatches = batch;
    configuration.performR2C = 1;
    configuration.doublePrecision = is_double;
    /* Without tables, single precision takes its twiddle factors from the hardware's rough sine. */
    configuration.useLUT = 1;
    plan->buffer_bytes = (is_double ? 16 : 8) * batch;
    for (int axis = 0; axis < rank; axis++) {
        configuration.size[axis] = lengths[axis];
        plan->buffer_bytes *= axis == 0 ? lengths[axis] / 2 + 1 : lengths[axis];
    }
    configuration.bufferSize = &plan->buffer_bytes;
    configuration.device = &plan->device;
#if VKFFT_BACKEND == 1
    (void)context;
    plan->device = (CUdevice)device;
    plan->queue = (cudaStream_t)queue;
    configuration.stream = &plan->queue;
    configuration.num_streams = 1;
#else
    plan->device = (cl_device_id)device;
    plan->context = (cl_context)context;
    plan->queue = (cl_command_queue)queue;
    configuration.context = &plan->context;
#endif

    /* After a failure VkFFT has released what it took. */
    VkFFTResult status = initializeVkFFT(&plan->application, configuration);
    if (status == VKFFT_SUCCESS) *result = plan;
    else free(plan);
    return status;
}

/* Queues an unnormalised transform and returns at once. */
EXPORT int eifg_vkfft_transform(Plan *plan, void *buffer, int is_inverse) {
    VkFFTLaunchParams launch;
    memset(&launch, 0, sizeof launch);
#if VKFFT_BACKEND == 1
    plan->buffer = buffer;
#else
    plan->buffer = (cl_mem)buffer;
    launch.commandQueue = &plan->queue;
#endif
    launch.buffer = &plan->buffer;
    return VkFFTAppend(&plan->application, is_inverse ? 1 : -1, &launch);
}

EXPORT void eifg_vkfft_free(Plan *plan) {
    deleteVkFFT(&plan->application);
    free(plan);
}
