/* Channel and noise estimation for one frame of a fast mode, by weighted least squares.
 *
 * Model, for symbol t and carrier k:
 *
 *     heard[t][k] = gain[t] (response[k] + drift[k] (t - middle)) sent[t][k] + noise,
 *     variance of the noise = noise[k] symbol_noise[t].
 *
 * `response` is the line's filters and echoes, and `drift` their slow change. `gain` follows a fader or an
 * automatic gain control. `symbol_noise` is 1 but where a click or a lost packet has hit a symbol.
 *
 * With weights w = 1 / that variance, a factor f that multiplies known terms a is  sum(w heard conj(a)) /
 * sum(w |a|^2). The factors are fitted so in turn, each with the others held (alternating least squares):
 * first to the pilots, and then to the decoder's soft decisions too (turbo estimation). A carrier offset and
 * a clock offset show as an angle that grows with t, the second in proportion to k. They are fitted by linear
 * regression, and taken out. */
#ifndef LINE_OFDM_CHANNEL_H
#define LINE_OFDM_CHANNEL_H

#include "line/ofdm/detector.h"

typedef struct {
    int symbols, carriers;            /* the known symbol counts */
    cplx heard[OFDM_MOST_CELLS];      /* with a mean power of about 1 */
    float power[OFDM_MOST_SYMBOLS];   /* of each symbol, against the usual */
    float blanked[OFDM_MOST_SYMBOLS]; /* the share of it that was a click */
    cplx sent[OFDM_MOST_CELLS];       /* the mean of what was sent, and its variance; both 0 if unknown */
    float sent_variance[OFDM_MOST_CELLS];
    cplx response[OFDM_MOST_CARRIERS], drift[OFDM_MOST_CARRIERS], gain[OFDM_MOST_SYMBOLS];
    float response_variance[OFDM_MOST_CARRIERS], noise[OFDM_MOST_CARRIERS], symbol_noise[OFDM_MOST_SYMBOLS];
    float middle; /* the symbol at which time is 0 */
} channel;

void channel_reset(channel *c);
/* One round. It also corrects the frequency, clock and time in `s`, for when the frame is heard
 * again. */
void channel_fit(channel *c, frame_sync *s);

static inline cplx channel_at(const channel *c, int symbol, int carrier)
{
    return c->gain[symbol] * (c->response[carrier] + c->drift[carrier] * ((float)symbol - c->middle));
}

/* The noise at a cell, including the error of the channel's estimate. */
static inline float channel_noise_at(const channel *c, int symbol, int carrier)
{
    return c->noise[carrier] * c->symbol_noise[symbol] +
           power_of(c->gain[symbol]) * c->response_variance[carrier];
}

#endif
