/* Hears the syllables of the mode vocoder. The finder sights them, the reader turns each into LLRs, and the
 * run works out which part they are of. This file keeps their time, and learns how far to trust the reader on
 * this path. */
#ifndef LINE_SPOKEN_DEMODULATOR_H
#define LINE_SPOKEN_DEMODULATOR_H

#include "line/bursts.h"

extern const burst_demodulator spoken_demodulator;

#endif
