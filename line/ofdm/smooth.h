/* Fits a smooth curve to noisy complex values across the carriers, by local polynomial regression.
 *
 * Model: value[k] = curve[k] + noise of variance 1 / weight[k]. A parabola is fitted about each carrier, over
 * windows of several widths. The error of a width nearby is estimated without knowing the curve (Mallows's
 * Cp), as
 *
 *     sum of  weight |value - fit|^2 + 2 weight variance(fit),
 *
 * and the fits are averaged with shares exp(-Cp / 2). So a flat line is averaged widely, and a room not at
 * all. */
#ifndef LINE_OFDM_SMOOTH_H
#define LINE_OFDM_SMOOTH_H

#include "line/ofdm/modes.h"

/* `weights` are one over each value's variance, and `sums` the values times them. The values are of size 1 or
 * less. With `maybe_zero`, the narrowest choice is to say 0, not to take the values as they are. */
void smooth(const cplx *sums, const float *weights, int count, bool maybe_zero, cplx *fit, float *variance);

#endif
