/* The V.27ter receiver: is pushed sound, and gives the bits that follow a training sequence.
 *
 * It finds the training pattern by correlating its phase changes, x[n] conj(x[n-1]), which a carrier offset
 * only turns (differential correlation). It needs two of the pattern's eight periods. The tracker then gives
 * symbols, whose changes of phase are descrambled into bits.
 *
 * A break in the signal is found by a cumulative sum (Page's CUSUM test):  alarm = max(0, alarm + error -
 * usual). It then goes on counting time and gives bits marked as lost, until it has the signal again or is
 * told to drop it. */
#ifndef LINE_V27_DEMODULATOR_H
#define LINE_V27_DEMODULATOR_H

#include "codec/classic/framer.h"
#include "line/dsp.h"

typedef struct v27_demodulator v27_demodulator;

typedef struct {
    void (*start)(void *user, double position); /* data follows; the transmission began at `position` */
    bool (*take)(void *user, dibit next);       /* false drops the signal */
    void *user;
    scope *scope;
} v27_sink;

v27_demodulator *v27_demodulator_create(v27_sink sink, still_error *error);
/* Takes at most 1000 samples. `search` is whether to look out for a new training sequence as well. */
void v27_demodulate(v27_demodulator *d, int64_t position, const float *samples, int count, bool search);
/* Whether it is following a training sequence, or the first second after one. */
bool v27_is_opening(const v27_demodulator *d);
/* Gives the bits that are still held back, and drops the signal. */
void v27_demodulator_flush(v27_demodulator *d);
line_figures v27_demodulator_figures(const v27_demodulator *d);
void v27_demodulator_destroy(v27_demodulator *d);

#endif
