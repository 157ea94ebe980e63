/* Takes sound between the two rates that modems have, 8000 and 16000 samples a second.
 *
 * Both ways use one half-band filter, a Kaiser-windowed sinc: flat to 3550 Hz, and 70 dB down from 4450 Hz.
 * It delays the sound by 2.5 ms. Between equal rates the samples are only copied. */
#ifndef LINE_RESAMPLER_H
#define LINE_RESAMPLER_H

#include "line/dsp.h"

enum { RESAMPLER_TAPS = 80 }; /* at the higher rate */

/* It points into itself, so it must not be copied. */
typedef struct {
    int from_hz, to_hz;
    bool odd; /* going down: the next sample in gives none out */
    float kernel[RESAMPLER_TAPS];
    float store[2 * RESAMPLER_TAPS];
    history past;
} resampler;

static inline bool check_modem_rate(int rate_hz, still_error *error)
{
    return rate_hz == NARROWBAND_HZ || rate_hz == WIDEBAND_HZ ||
           FAIL(error, "the rate is %d or %d samples a second, not %d", NARROWBAND_HZ, WIDEBAND_HZ, rate_hz);
}

/* Each rate is NARROWBAND_HZ or WIDEBAND_HZ. */
void resampler_start(resampler *r, int from_hz, int to_hz);
/* Returns how many samples it gave, which is at most twice `count`. */
size_t resampler_run(resampler *r, const float *in, size_t count, float *out);

#endif
