#include "station/clipping.h"

#include <math.h>

#define RAIL 0.999F
#define POSITIVE_RAIL_OF_8_BITS (127.0F / 128)
#define SHOULDER 0.9F
/* The share of the power that is not the tone; 16-bit rounding leaves 1e-9, and 1 dB of clipping 1e-3 at 8000
 * Hz. */
#define TONE_RESIDUAL 1e-4

static bool is_tone(const float *x, size_t count, size_t step)
{
    double middles = 0, sums = 0, products = 0;
    for (size_t i = step; i + step < count * step; i += step) {
        const double middle = x[i], sum = (double)x[i - step] + x[i + step];
        middles += middle * middle;
        sums += sum * sum;
        products += middle * sum;
    }
    /* At a high rate all sound is that smooth, so the residual is set against the bend of the wave itself. */
    const double bend = sums - 4 * products + 4 * middles;
    return middles > 0 && sums - products * products / middles < TONE_RESIDUAL * bend;
}

long clipped_samples(const float *frames, size_t count, int channels)
{
    long clipped = 0;
    for (size_t c = 0, step = (size_t)channels; c < step; c++) {
        long rail = 0, shoulder = 0;
        for (size_t i = c; i < count * step; i += step) {
            const bool at_rail = fabsf(frames[i]) >= RAIL || frames[i] == POSITIVE_RAIL_OF_8_BITS;
            rail += at_rail;
            shoulder += !at_rail && fabsf(frames[i]) >= SHOULDER;
        }
        if (rail && !is_tone(frames + c, count, step))
            clipped += rail - shoulder / 5;
    }
    return clipped;
}
