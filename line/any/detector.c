#include "line/any/detector.h"

#include <stdlib.h>

#include "line/fft.h"

enum {
    WINDOW = ANY_BODY / 2,
    BINS = 2 * WINDOW, /* half a carrier each */
    HOPS_A_SYMBOL = 4,
    HOP = ANY_SYMBOL / 2 / HOPS_A_SYMBOL,
    HOPS_A_PERIOD = ANY_PERIOD / 2 / HOP,
    SHIFTS = 40,
    CENTRE_BIN = 178, /* ANY_CENTRE_HZ in half carriers, rounded */
    /* A burst that is a symbol early also matches, at half the amplitude. So a peak waits to be bettered. */
    WAIT_HOPS = HOPS_A_SYMBOL + 1,
    PAIRS = ANY_RUNS * (ANY_RUN_SYNC - 1),
};
/* The weight of the highest carrier against the lowest, as the weakest paths keep only the low ones. */
#define TOP_WEIGHT 0.5F
#define KEPT 0.8F           /* of the sum, from one period to the next */
#define LEAST_STRENGTH 9.5F /* noise passes every few seconds, which costs only a look for an index */
/* Standard deviations that the latest burst must add, or the peak is of a sound that has ended. */
#define LEAST_NEW 2.0F

struct any_detector {
    fft *transform;
    struct {
        int bin, hops_back;
        float weight; /* with the product's sign */
    } pairs[PAIRS];
    float noise_power; /* of one burst's sum */
    int filled, hop, waited;
    any_detection best;
    cplx window[WINDOW];
    /* Rings, by hop: */
    cplx angles[HOPS_A_SYMBOL][BINS], products[HOPS_A_PERIOD][BINS], sums[HOPS_A_PERIOD][SHIFTS];
    float strengths[HOPS_A_PERIOD];
};

any_detector *any_detector_create(still_error *error)
{
    any_detector *d = allocate(1, sizeof *d, error);
    if (!d || !(d->transform = fft_create(BINS, false, error))) {
        free(d);
        return NULL;
    }
    for (int i = 0; i < PAIRS; i++) {
        const any_run run = any_run_at(i / (ANY_RUN_SYNC - 1));
        const int later = 1 + i % (ANY_RUN_SYNC - 1);
        d->pairs[i].bin = BINS / 2 + 2 * (ANY_FIRST_BIN + run.carrier) - CENTRE_BIN - SHIFTS / 2;
        d->pairs[i].hops_back = HOPS_A_SYMBOL * (ANY_SYMBOLS - 1 - run.symbol - later);
        const float weight = 1 - (1 - TOP_WEIGHT) * (float)run.carrier / ANY_CARRIERS;
        d->pairs[i].weight = run.sync[later] == run.sync[later - 1] ? weight : -weight;
        d->noise_power += weight * weight;
    }
    return d;
}

static void make_products(any_detector *d)
{
    cplx in[BINS] = {0}, out[BINS];
    for (int i = 0; i < WINDOW; i++) /* the signs move the centre frequency to the middle bin */
        in[i] = d->window[i] * (float)(1 - i % 2 * 2);
    fft_run(d->transform, in, out);
    cplx *restrict before = d->angles[d->hop % HOPS_A_SYMBOL], *restrict products = d->products[d->hop];
    for (int i = 0; i < BINS; i++) {
        const cplx angle = out[i] * (1 / sqrtf(power_of(out[i]) + 1e-20F));
        products[i] = angle * conjf(before[i]);
        before[i] = angle;
    }
}

/* The shift gives it roughly. The sum's angle gives it finely, but only modulo the symbol rate. */
static double offset_of(int shift, cplx sum)
{
    const double symbol_hz = (double)ANY_RATE_HZ / ANY_SYMBOL;
    const int half_carriers = shift - SHIFTS / 2 - CENTRE_BIN;
    const double rough_hz = ANY_CENTRE_HZ + half_carriers * ANY_SPACING_HZ / 2;
    return rough_hz + remainder(ANY_CENTRE_HZ + cargf(sum) / TAU * symbol_hz - rough_hz, symbol_hz);
}

/* The best shift for a burst whose last symbol fills the window. */
static any_detection correlate(any_detector *d, int64_t time)
{
    cplx latest[SHIFTS] = {0}, *sums = d->sums[d->hop];
    for (int i = 0; i < PAIRS; i++) {
        const cplx *products =
            d->products[(d->hop + HOPS_A_PERIOD - d->pairs[i].hops_back) % HOPS_A_PERIOD] + d->pairs[i].bin;
        for (int shift = 0; shift < SHIFTS; shift++)
            latest[shift] += d->pairs[i].weight * products[shift];
    }
    int best = 0;
    for (int shift = 0; shift < SHIFTS; shift++) {
        sums[shift] = KEPT * sums[shift] + latest[shift];
        best = power_of(sums[shift]) > power_of(sums[best]) ? shift : best;
    }
    const float power = power_of(sums[best]), strength = power * (1 - KEPT * KEPT) / d->noise_power;
    if (strength < LEAST_STRENGTH ||
        crealf(latest[best] * conjf(sums[best])) < LEAST_NEW * sqrtf(power * d->noise_power / 2))
        return (any_detection){0};
    const int64_t start = time + 2 - ANY_SOUNDING + ANY_GUARD + ANY_GUARD / 2;
    return (any_detection){
        .time = (double)start, .offset_hz = offset_of(best, sums[best]), .strength = strength};
}

bool any_detect(any_detector *d, cplx sample, int64_t time, any_detection *found)
{
    d->window[WINDOW - HOP + d->filled++] = sample;
    if (d->filled < HOP)
        return false;
    d->filled = 0;
    d->hop = (d->hop + 1) % HOPS_A_PERIOD;
    make_products(d);
    memmove(d->window, d->window + HOP, (WINDOW - HOP) * sizeof *d->window);
    const any_detection here = correlate(d, time);
    d->strengths[d->hop] = here.strength;
    if (here.strength > d->best.strength) {
        d->best = here;
        d->waited = 0;
    }
    if (d->best.strength == 0 || d->waited++ < WAIT_HOPS)
        return false;
    *found = d->best;
    d->best.strength = 0;
    for (int hop = 0; hop < HOPS_A_PERIOD; hop++) /* else it is a side lobe of a stronger one */
        if (d->strengths[hop] > 2 * found->strength)
            return false;
    return true;
}

void any_detector_destroy(any_detector *d)
{
    if (d)
        fft_destroy(d->transform);
    free(d);
}
