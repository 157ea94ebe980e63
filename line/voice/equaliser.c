#include "line/voice/equaliser.h"

#include <stdlib.h>

enum {
    BAND = EQUALISER_BAND_BINS,
    CELL_BINS = 20, /* the deviation of a pulse's spectrum */
    WIDE_BINS = 75, /* wider than the gap between harmonics */
    /* These are in taps of a band, which are 0.94 ms apart: */
    EARLIEST = -13,
    LATEST = 160,
    NOISE_FROM = -110, /* From here to the earliest there can be only noise. */
};
#define RIDGE 0.03F      /* of the mean power that was sent nearby, for bins in which little was */
#define LEAST_SENT 1e-4F /* of the power at 1500 Hz: this keeps the empty edges of the band quiet */
/* The noise that is measured includes the response's own error, so less than all of it does best. In a sweep,
 * low-rate Opus and G.729 gained from still less, and AMR and short wave from more, by about 1 % each. */
#define NOISE_SHARE 0.25F
/* These did best over seven poor paths. The second keeps a band that has no signal quiet. */
#define MOST_NOISE 2.0F
#define LEAST_KEPT_NOISE 0.03F
/* A tap is kept by as far as its power passes the noise by this many deviations, or alone by this factor. */
#define DEVIATIONS 2.0F
#define LONE_TAP_FACTOR 5.0F
#define SURE_BAND_HZ 2700 /* An SSB radio, the narrowest path, passes this much. */
#define TINY 1e-20F

void lesson_learn(lesson *l, const voice_syllable *s, const cplx heard[FRAME_BINS],
                  const cplx mean[FRAME_BINS], const float doubts[VOICE_CELLS])
{
    /* A pulse of size 1 has this energy in a frame's bins, times the pitch. */
    const float energy = (float)(0.75 * VOICE_TICK_CYCLES * FRAME_RATE_HZ * FRAME_BINS / s->note.pitch_hz);
    memset(l->sent, 0, sizeof l->sent);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        l->sent[frame_bin(s->hz[cell])] += energy * doubts[cell];
    frame_smooth(l->sent, CELL_BINS);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        l->cross[bin] = heard[bin] * conjf(mean[bin]);
        l->sent[bin] += power_of(mean[bin]);
        l->heard[bin] = power_of(heard[bin]);
    }
}

void lesson_add(lesson *sum, const lesson *l, float weight)
{
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        sum->cross[bin] += weight * l->cross[bin];
        sum->sent[bin] += weight * l->sent[bin];
        sum->heard[bin] += weight * l->heard[bin];
    }
}

bool equaliser_open(equaliser *e, still_error *error)
{
    for (int i = 0; i < BAND; i++)
        e->window[i] = (float)sin(TAU / 2 * (i + 0.5) / BAND);
    e->forward = fft_create(BAND, false, error);
    e->inverse = fft_create(BAND, true, error);
    return e->forward && e->inverse;
}

void equaliser_reset(equaliser *e)
{
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        e->response[bin] = e->filter[bin] = 1;
        e->passed[bin] = bin < frame_bin(SURE_BAND_HZ) ? 1 : 0;
    }
}

static int tap_at(int delay)
{
    return (delay + BAND) % BAND;
}

/* The power that a tap is expected to have is its own where that stands out, and else that of its neighbours.
 */
static void shrink_taps(cplx taps[BAND])
{
    float sums[BAND + 1] = {0}; /* of the powers, from the delay NOISE_FROM on */
    for (int i = 0; i < BAND; i++)
        sums[i + 1] = sums[i] + power_of(taps[tap_at(NOISE_FROM + i)]);
    const float noise = sums[EARLIEST - NOISE_FROM] / (EARLIEST - NOISE_FROM) + TINY;
    cplx shrunk[BAND] = {0};
    for (int delay = EARLIEST; delay <= LATEST; delay++) {
        const int at = delay - NOISE_FROM;
        const int reach = min_int(abs(delay) / 2, 20);
        const float count = (float)(2 * reach + 1);
        const float around = (sums[at + reach + 1] - sums[at - reach]) / count;
        const float own = power_of(taps[tap_at(delay)]);
        const float by_around = 1 - noise * (1 + DEVIATIONS / sqrtf(count)) / (around + TINY);
        const float by_own = 1 - LONE_TAP_FACTOR * noise / (own + TINY);
        shrunk[tap_at(delay)] = taps[tap_at(delay)] * max_float(max_float(by_around, by_own), 0);
    }
    memcpy(taps, shrunk, sizeof shrunk);
}

/* The bands overlap by half, under windows whose squares add up to 1. */
static void denoise_response(equaliser *e, const cplx raw[FRAME_BINS])
{
    memset(e->response, 0, sizeof e->response);
    for (int first = 0; first + BAND <= FRAME_BINS; first += BAND / 2) {
        cplx band[BAND], taps[BAND];
        for (int i = 0; i < BAND; i++)
            band[i] = raw[first + i] * (first || i >= BAND / 2 ? e->window[i] : 1);
        fft_run(e->inverse, band, taps);
        shrink_taps(taps);
        fft_run(e->forward, taps, band);
        for (int i = 0; i < BAND; i++)
            e->response[first + i] += band[i] * ((first || i >= BAND / 2 ? e->window[i] : 1) / BAND);
    }
}

/* Where noise swamps the signal, the filter would follow every ripple of a response that is itself mostly
 * error. So the noise counts for little more than the response's power nearby. */
static void limit_noise(const cplx response[FRAME_BINS], float noise[FRAME_BINS])
{
    float nearby[FRAME_BINS];
    for (int bin = 0; bin < FRAME_BINS; bin++)
        nearby[bin] = power_of(response[bin]);
    frame_smooth(nearby, WIDE_BINS);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        const float most = MOST_NOISE * max_float(nearby[bin], 0) + LEAST_KEPT_NOISE * noise[bin];
        noise[bin] = min_float(noise[bin], most);
    }
}

void equaliser_fit(equaliser *e, const lesson *sum)
{
    float sent[FRAME_BINS], noise[FRAME_BINS];
    memcpy(sent, sum->sent, sizeof sent);
    frame_smooth(sent, WIDE_BINS);
    const float floor = LEAST_SENT * sent[frame_bin(1500)] + TINY;
    for (int bin = 0; bin < FRAME_BINS; bin++)
        sent[bin] = sum->sent[bin] + RIDGE * sent[bin] + floor;
    /* The filter is made last, so it has room for the raw response meanwhile. */
    for (int bin = 0; bin < FRAME_BINS; bin++)
        e->filter[bin] = sum->cross[bin] / sent[bin];
    denoise_response(e, e->filter);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        const cplx h = e->response[bin];
        const float left =
            sum->heard[bin] - 2 * crealf(conjf(h) * sum->cross[bin]) + power_of(h) * sum->sent[bin];
        noise[bin] = max_float(left, 0) / sent[bin];
    }
    frame_smooth(noise, WIDE_BINS);
    limit_noise(e->response, noise);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        const cplx h = e->response[bin];
        e->filter[bin] = conjf(h) / (power_of(h) + NOISE_SHARE * noise[bin] + TINY);
        e->passed[bin] = crealf(e->filter[bin] * h);
    }
    frame_smooth(e->passed, CELL_BINS);
}

void equaliser_close(equaliser *e)
{
    fft_destroy(e->forward);
    fft_destroy(e->inverse);
}
