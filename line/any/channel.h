/* Channel and noise estimation for one burst of `any`.
 *
 * Model: heard[t][k] = gain[t] x response[t][k] x sent[t][k] + noise[t][k]. The response is the path's echoes
 * and fading (response.h). `gain` is what a speech codec, a noise suppressor or a lost packet does to a whole
 * symbol. The noise's variance is a lasting spectrum, times factors for the symbol, the carrier and the
 * cell's neighbourhood in this burst: codecs hurt some carriers and moments far more than others, and a
 * spoken word or a lost packet then counts as an erasure.
 *
 * The three are fitted in turn, first to the pilots and then to soft decisions on the data as well (Fisher
 * scoring). Each cell's channel is given as it would be without that cell (leave-one-out). So a fit that
 * follows the noise cannot make its cell look sure, and the errors that are left measure noise and misfit
 * together. */
#ifndef LINE_ANY_CHANNEL_H
#define LINE_ANY_CHANNEL_H

#include "line/any/response.h"

/* What lasts from burst to burst. Starts zeroed. */
typedef struct {
    delay_profile profile;
    float noise_sum[ANY_CARRIERS], noise_weight[ANY_CARRIERS];
    float symbol_noise[ANY_SYMBOLS];             /* the logarithm of its factor, by place in the burst */
    float gain_spread[2], gain_spread_weight[2]; /* in size and in angle */
} channel_memory;

typedef struct {
    cplx heard[ANY_CELLS];
    cplx pilots[ANY_CELLS];  /* the value that was sent, or 0 if it is not known */
    uint8_t bits[ANY_CELLS]; /* of a cell that is not known: 2, 4, or 0 to leave it out */
} burst_cells;

typedef struct {
    cplx channel[ANY_CELLS];
    float noise[ANY_CELLS];
    channel_memory learnt; /* with this burst added */
} channel_estimate;

/* The noise's variance on each carrier, as expected before the burst is fitted. */
void channel_expected_noise(const channel_memory *memory, float power, float noise[ANY_CARRIERS]);
void channel_estimate_burst(const tap_transforms *f, const channel_memory *memory, const burst_cells *cells,
                            channel_estimate *estimate);

static inline cplx matched_at(const burst_cells *cells, const channel_estimate *e, int cell)
{
    return cells->heard[cell] * conjf(e->channel[cell]) / e->noise[cell];
}

static inline float snr_at(const channel_estimate *e, int cell)
{
    return power_of(e->channel[cell]) / e->noise[cell];
}

/* Never 0. */
static inline float mean_power(const cplx cells[ANY_CELLS])
{
    return dot((const float *)cells, (const float *)cells, 2 * ANY_CELLS) / ANY_CELLS + 1e-6F;
}

#endif
