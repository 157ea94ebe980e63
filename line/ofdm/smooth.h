/* Fits a smooth curve to noisy complex values across the carriers.
 *
 * It fits parabolas over windows of several widths and, at each carrier, favours the width whose error nearby
 * looks least (Mallows's Cp). So a flat line is averaged widely, and a room not at all. */
#ifndef LINE_OFDM_SMOOTH_H
#define LINE_OFDM_SMOOTH_H

#include "line/ofdm/modes.h"

/* `weights` are one over each value's variance, and `sums` the values times them. The values are of size 1 or
 * less. With `maybe_zero`, the narrowest choice is to say 0, not to take the values as they are. */
void smooth(const cplx *sums, const float *weights, int count, bool maybe_zero, cplx *fit, float *variance);

#endif
