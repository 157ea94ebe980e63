/* Makes the sound of one burst of `any`.
 *
 * A radio is limited by its peaks, so they are lowered by clipping and filtering: clip the symbol's envelope,
 * take out what that put outside the carriers, and do it again. What it puts inside them is a little noise.
 */
#ifndef LINE_ANY_MODULATOR_H
#define LINE_ANY_MODULATOR_H

#include "line/any/burst.h"

extern const burst_modulator any_modulator;

#endif
