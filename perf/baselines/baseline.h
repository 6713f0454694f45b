// What the FFTW baselines share.
#include <math.h>
#include <stdlib.h>

static double phi1(double z) { return z == 0 ? 1 : expm1(z) / z; }

static double phi2(double z) {
    return fabs(z) < 1e-3 ? .5 + z / 6 + z * z / 24 + z * z * z / 120 : (expm1(z) - z) / (z * z);
}

static int ascending(const void *a, const void *b) {
    return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static double median(double *v, int n) {
    qsort(v, n, sizeof *v, ascending);
    return v[n / 2];
}
