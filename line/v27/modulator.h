/* The V.27ter transmitter: training, the caller's bits, and a short tail. It is pulled for samples of RMS 1.
 *
 * It is differential QPSK:  sound(t) = Re(exp(2 pi i 1800 t) sum over n of symbol[n] pulse(t - n / 1200)),
 * where each pair of scrambled bits turns the symbol by a multiple of 90 degrees. */
#ifndef LINE_V27_MODULATOR_H
#define LINE_V27_MODULATOR_H

#include "line/v27/v27.h"

typedef struct v27_modulator v27_modulator;
typedef int v27_bit_source(const void *user, long at);

v27_modulator *v27_modulator_create(v27_bit_source *source, const void *user, long bits, still_error *error);
long v27_samples_for(long bits);
void v27_modulate(v27_modulator *m, float *samples, size_t count);
void v27_modulator_destroy(v27_modulator *m);

#endif
