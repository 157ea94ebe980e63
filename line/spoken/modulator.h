/* Speaks the syllables of the mode vocoder.
 *
 * Model: a sum of harmonics, all in phase, as a voice's pulses are. Their sizes follow a vowel, times the
 * ripples, which are sines along a warped axis of frequency. The pitch and the sizes are worked out at knots,
 * and go straight from each knot to the next. */
#ifndef LINE_SPOKEN_MODULATOR_H
#define LINE_SPOKEN_MODULATOR_H

#include "line/spoken/syllable.h"

extern const burst_modulator spoken_modulator;

#endif
