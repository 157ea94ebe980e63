/* Makes the sound of one burst of `any`.
 *
 * A radio is limited by its peaks, so they are lowered by clipping and filtering: clip the symbol's envelope,
 * take out what that put outside the carriers, and do it again. What it puts inside them is a little noise.
 */
#ifndef LINE_ANY_MODULATOR_H
#define LINE_ANY_MODULATOR_H

#include "line/any/burst.h"

typedef struct any_modulator any_modulator;

/* The rate is NARROWBAND_HZ, or WIDEBAND_HZ, which the upper band needs. */
any_modulator *any_modulator_create(int rate_hz, still_error *error);
/* Adds a burst to a period's samples. Its RMS is near `gain` while it sounds. `band` is BURST_HISS or
 * BURST_UPPER_HISS. */
void any_modulate(any_modulator *m, burst_kind band, const burst_content *content, float gain,
                  float *samples);
void any_modulator_destroy(any_modulator *m);

#endif
