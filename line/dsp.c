#include "line/dsp.h"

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

/* Hoare's selection. */
float median(float *values, int count)
{
    const int middle = count / 2;
    for (int low = 0, high = count - 1; low < high;) {
        const float pivot = values[middle];
        int i = low, j = high;
        while (i <= j) {
            while (i < high && values[i] < pivot)
                i++;
            while (j > low && pivot < values[j])
                j--;
            if (i > j)
                break;
            const float moved = values[i];
            values[i++] = values[j];
            values[j--] = moved;
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
    return values[middle];
}

double half_band(double time)
{
    return sinc(time / 2) * kaiser(time / (HALF_BAND_TAPS / 2.0), 5.6);
}
