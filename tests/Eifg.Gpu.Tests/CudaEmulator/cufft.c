/* In-place real transforms by the DFT's definition. It refuses whatever cuFFT's manual forbids or leaves undefined:
 *  - element [x][y][z] of signal b is at b * dist + ((x * embed[1] + y) * embed[2] + z) * stride, in that side's units;
 *  - n is the real size, the complex side holds n/2 + 1 along the last axis, and embed is no smaller than the data;
 *  - in place, the real side is padded to the size of the complex one;
 *  - pointers are aligned to a complex number, and are memory of the plan's context;
 *  - the input of an inverse is Hermitian;
 *  - without automatic allocation, a work area is set before a plan runs; and a handle is planned only once. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emulator.h"

enum { CUFFT_INVALID_PLAN = 1, CUFFT_ALLOC_FAILED = 2, CUFFT_INVALID_VALUE = 4, CUFFT_EXEC_FAILED = 6, CUFFT_INVALID_SIZE = 8, CUFFT_NO_WORKSPACE = 13 };
enum { R2C = 0x2a, C2R = 0x2c, D2Z = 0x6a, Z2D = 0x6c };
enum { MOST_PLANS = 64 };

/* A rank below 3 has leading lengths of 1. */
typedef struct {
    long long embed[3], distance;
} Storage;

typedef struct {
    Context *context;
    bool allocates;
    int type;
    long long n[3], batch;
    Storage real, modes;
    size_t work_bytes;
    void *work_area;
} Plan;

static Plan *plans[MOST_PLANS];

static int refuse(int error, const char *rule) { return fprintf(stderr, "cuFFT stand-in: %s\n", rule), error; }
static bool is_forward(int type) { return type == R2C || type == D2Z; }
static size_t real_bytes(int type) { return type == D2Z || type == Z2D ? sizeof(double) : sizeof(float); }

static Storage storage(int rank, const long long *embed, long long distance) {
    Storage result = {{1, 1, 1}, distance};
    memcpy(result.embed + 3 - rank, embed, rank * sizeof *embed);
    return result;
}

static int describe(Plan *plan, int rank, const long long *n, const long long *inembed, long long istride, long long idist,
                    const long long *onembed, long long ostride, long long odist, int type, long long batch) {
    if (rank < 1 || rank > 3 || batch < 1) return refuse(CUFFT_INVALID_SIZE, "bad rank or batch");
    if (!inembed || !onembed || istride != 1 || ostride != 1) return refuse(CUFFT_INVALID_VALUE, "only explicit, unit-stride layouts are emulated");
    Storage input = storage(rank, inembed, idist), output = storage(rank, onembed, odist);
    memcpy(plan->n, storage(rank, n, 0).embed, sizeof plan->n);
    plan->real = is_forward(type) ? input : output;
    plan->modes = is_forward(type) ? output : input;
    Storage *real = &plan->real, *modes = &plan->modes;
    if (modes->embed[0] < plan->n[0] || modes->embed[1] < plan->n[1] || modes->embed[2] < plan->n[2] / 2 + 1 ||
        modes->distance < plan->n[0] * modes->embed[1] * modes->embed[2])
        return refuse(CUFFT_INVALID_SIZE, "the storage is smaller than the data");
    if (real->embed[1] != modes->embed[1] || real->embed[2] != 2 * modes->embed[2] || real->distance != 2 * modes->distance)
        return refuse(CUFFT_INVALID_VALUE, "in place, the real side must be padded to the complex one");
    plan->type = type;
    plan->batch = batch;
    plan->work_bytes = batch * real->distance * real_bytes(type);
    return 0;
}

int cufftGetVersion(int *version) { return *version = 11000, 0; }

int cufftCreate(int *handle) {
    if (!emulator_context()) return refuse(CUFFT_INVALID_PLAN, "no context is current");
    for (*handle = 1; plans[*handle]; ++*handle)
        if (*handle == MOST_PLANS - 1) return CUFFT_ALLOC_FAILED;
    plans[*handle] = malloc(sizeof(Plan));
    *plans[*handle] = (Plan){.context = emulator_context(), .allocates = true};
    LOCKED;
    emulator_counters.cufft_plans++;
    return 0;
}

int cufftDestroy(int handle) {
    if (!plans[handle]) return refuse(CUFFT_INVALID_PLAN, "destroyed twice");
    free(plans[handle]);
    plans[handle] = NULL;
    LOCKED;
    emulator_counters.cufft_plans--;
    return 0;
}

int cufftSetAutoAllocation(int handle, int allocates) { return plans[handle]->allocates = allocates, 0; }
int cufftSetWorkArea(int handle, void *area) { return plans[handle]->work_area = area, 0; }
int cufftSetStream(int handle, void *stream) { return stream ? refuse(CUFFT_INVALID_VALUE, "no such stream") : 0; }

int cufftGetSizeMany64(int handle, int rank, long long *n, long long *inembed, long long istride, long long idist,
                       long long *onembed, long long ostride, long long odist, int type, long long batch, size_t *work_bytes) {
    Plan trial = {0};
    int error = describe(&trial, rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
    *work_bytes = trial.work_bytes;
    return error;
}

int cufftMakePlanMany64(int handle, int rank, long long *n, long long *inembed, long long istride, long long idist,
                        long long *onembed, long long ostride, long long odist, int type, long long batch, size_t *work_bytes) {
    Plan *plan = plans[handle];
    if (plan->type) return refuse(CUFFT_INVALID_PLAN, "planned twice");
    if (plan->allocates) return refuse(CUFFT_ALLOC_FAILED, "memory that cuFFT allocates would escape the budget");
    if (emulator_fails(CALL_COMPILE)) return CUFFT_INVALID_SIZE;
    int error = describe(plan, rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch);
    *work_bytes = plan->work_bytes;
    return error;
}

static double load(const Plan *plan, const void *data, long long at) {
    return real_bytes(plan->type) == sizeof(double) ? ((const double *)data)[at] : ((const float *)data)[at];
}

static void store(const Plan *plan, void *data, long long at, double value) {
    if (real_bytes(plan->type) == sizeof(double)) ((double *)data)[at] = value;
    else ((float *)data)[at] = value;
}

static long long address(const Storage *side, long long signal, long long x, long long y, long long z) {
    return signal * side->distance + (x * side->embed[1] + y) * side->embed[2] + z;
}

static double complex load_mode(const Plan *plan, const void *data, long long signal, long long x, long long y, long long z) {
    long long at = 2 * address(&plan->modes, signal, x, y, z);
    return CMPLX(load(plan, data, at), load(plan, data, at + 1));
}

static void dft(double complex *values, long long total, long long n, long long stride, int sign) {
    double complex *roots = malloc(2 * n * sizeof *roots), *sums = roots + n;
    for (long long k = 0; k < n; k++) roots[k] = cexp(sign * 2 * M_PI * I * k / n);
    for (long long line = 0; line < total / n; line++) {
        double complex *first = values + line / stride * n * stride + line % stride;
        for (long long k = 0; k < n; k++) {
            sums[k] = 0;
            for (long long j = 0, root = 0; j < n; j++, root += root + k < n ? k : k - n) sums[k] += first[j * stride] * roots[root];
        }
        for (long long k = 0; k < n; k++) first[k * stride] = sums[k];
    }
    free(roots);
}

/* Fills the whole complex grid, and says whether the input was valid. A NaN is let through. */
static bool read_signal(const Plan *plan, const void *data, long long signal, double complex *values) {
    const long long *n = plan->n;
    for (long long x = 0; x < n[0]; x++)
        for (long long y = 0; y < n[1]; y++)
            for (long long z = 0; z < n[2]; z++, values++) {
                long long mirror_z = (n[2] - z) % n[2];
                if (is_forward(plan->type)) *values = load(plan, data, address(&plan->real, signal, x, y, z));
                else if (z < mirror_z) *values = load_mode(plan, data, signal, x, y, z);
                else *values = conj(load_mode(plan, data, signal, (n[0] - x) % n[0], (n[1] - y) % n[1], mirror_z));
                if (!is_forward(plan->type) && z == mirror_z && cabs(*values - load_mode(plan, data, signal, x, y, z)) > 0) return false;
            }
    return true;
}

static void write_signal(const Plan *plan, void *data, long long signal, const double complex *values) {
    const long long *n = plan->n;
    for (long long x = 0; x < n[0]; x++)
        for (long long y = 0; y < n[1]; y++)
            for (long long z = 0; z < n[2]; z++, values++) {
                if (!is_forward(plan->type)) {
                    store(plan, data, address(&plan->real, signal, x, y, z), creal(*values));
                } else if (z <= n[2] / 2) {
                    store(plan, data, 2 * address(&plan->modes, signal, x, y, z), creal(*values));
                    store(plan, data, 2 * address(&plan->modes, signal, x, y, z) + 1, cimag(*values));
                }
            }
}

static int execute(int handle, int type, void *input, void *output) {
    const Plan *plan = plans[handle];
    if (!plan || plan->type != type || plan->context != emulator_context()) return refuse(CUFFT_INVALID_PLAN, "wrong plan or context");
    size_t signal_bytes = plan->real.distance * real_bytes(type);
    if (input != output || (uintptr_t)input % (2 * real_bytes(type)) || !emulator_owns(input, plan->batch * signal_bytes))
        return refuse(CUFFT_INVALID_VALUE, "the data is not in place, aligned and on the device");
    if (!emulator_owns(plan->work_area, plan->work_bytes)) return refuse(CUFFT_NO_WORKSPACE, "no work area");
    if (emulator_fails(CALL_LAUNCH)) return CUFFT_EXEC_FAILED;
    emulator_counters.launches++;
    memset(plan->work_area, 0xFF, plan->work_bytes);

    long long total = plan->n[0] * plan->n[1] * plan->n[2];
    double complex *values = malloc(total * sizeof *values);
    for (long long signal = 0; signal < plan->batch; signal++) {
        if (!read_signal(plan, input, signal, values)) return free(values), refuse(CUFFT_INVALID_VALUE, "the input is not Hermitian");
        if (plan->context->card == FAULTY_CARD && !is_forward(type)) values[total / 3] = 0;
        for (long long axis = 2, stride = 1; axis >= 0; stride *= plan->n[axis--])
            dft(values, total, plan->n[axis], stride, is_forward(type) ? -1 : 1);
        /* What the padding holds afterwards is undefined, so here it is NaN. */
        memset((char *)output + signal * signal_bytes, 0xFF, signal_bytes);
        write_signal(plan, output, signal, values);
    }
    free(values);
    return 0;
}

int cufftExecR2C(int handle, void *input, void *output) { return execute(handle, R2C, input, output); }
int cufftExecC2R(int handle, void *input, void *output) { return execute(handle, C2R, input, output); }
int cufftExecD2Z(int handle, void *input, void *output) { return execute(handle, D2Z, input, output); }
int cufftExecZ2D(int handle, void *input, void *output) { return execute(handle, Z2D, input, output); }
