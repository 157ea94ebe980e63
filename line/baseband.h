/* The front end of the narrowband demodulators: a digital down-converter with a memory.
 *
 *     baseband(t) = sum over n of  sound[n] exp(-2 pi i centre n / 8000) kernel(n - t)
 *
 * The kernel is a low-pass filter, kept at 128 fractions of a sample (polyphase), so t can lie between
 * samples. A demodulator can so follow the sender's clock, and go back over what it has heard once it knows
 * better. Time is in samples since the receiver started. */
#ifndef LINE_BASEBAND_H
#define LINE_BASEBAND_H

#include "line/dsp.h"

typedef struct baseband baseband;

typedef struct {
    int centre_hz;                 /* a multiple of 50 */
    int taps;                      /* a multiple of 8 */
    double (*kernel)(double time); /* the low-pass filter, at a time in samples from its centre */
    int keep;                      /* samples of the past */
    /* The sound is written at WIDEBAND_HZ. All but baseband_write() still count in samples at 8000. */
    bool is_wideband;
} baseband_design;

baseband *baseband_create(const baseband_design *design, still_error *error);
/* Takes at most `keep` samples at a time. If `position` skips ahead, the past is forgotten. */
void baseband_write(baseband *b, int64_t position, const float *samples, int count);
/* The latest time that can be asked for. */
double baseband_now(const baseband *b);
/* 0 outside what is kept. */
cplx baseband_at(const baseband *b, double time);
void baseband_destroy(baseband *b);

#endif
