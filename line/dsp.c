#include "line/dsp.h"

#include <stdlib.h>

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

double kaiser(double x, double beta)
{
    return fabs(x) > 1 ? 0 : bessel_i0(beta * sqrt(1 - x * x)) / bessel_i0(beta);
}

static int by_size(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float median(float *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, by_size);
    return values[count / 2];
}

double half_band(double time)
{
    return sinc(time / 2) * kaiser(time / (HALF_BAND_TAPS / 2.0), 5.6);
}
