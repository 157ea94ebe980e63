#include "line/v27/demodulator.h"

#include <stdlib.h>

#include "line/v27/tracker.h"

enum {
    HELD = 64,      /* decisions wait here, as a break is only noticed some symbols after it began */
    WINDOW = 128,   /* a period of the pattern, rounded up for dot() */
    HUNT_STEP = 8,  /* symbols between tries to regain the signal */
    END_CHECK = 32, /* symbols that show whether the pattern has ended */
    SCORES = 256,
};
#define FOUND 0.4F         /* noise scores 1 / sqrt(127) */
#define TRAINED_ERROR 0.5F /* an equaliser that misses by more has an Es/N0 under 0 dB */
/* Errors are mean squares, for symbols of power 1. Noise alone misses by 0.4, so what counts as usual stays
 * under that; one click counts for at most MOST_ERROR, so a break takes six symbols or more. */
#define MOST_ERROR 0.7F
#define USUAL_ERROR_MARGIN 1.7F
#define LEAST_USUAL_ERROR 0.08F
#define MOST_USUAL_ERROR 0.38F
#define FREEZE_ALARM 1.5F /* at which the loops stop adapting */
#define BREAK_ALARM 3.5F

typedef struct {
    uint8_t quadrant, second, margin;
    bool lost;
} decision;

typedef struct {
    double time;
    unsigned count;
    cplx last[2];
    float store[2][3][2 * WINDOW]; /* for each half of a symbol: real and imaginary phase change, and power */
    history past[2][3];
    float scores[SCORES];
    cplx sum;
} searcher;

struct v27_demodulator {
    v27_sink sink;
    baseband *band;
    bool reverses[V27_PATTERN_PERIOD];
    float signs[WINDOW], ones[WINDOW];
    searcher search;
    enum { IDLE, TRAINING, DATA } stage;
    v27_tracker tracker;
    bool broken, blind; /* the signal is gone; it was when the pattern could last have ended */
    float alarm;        /* a cumulative sum of errors above the usual */
    unsigned onset;     /* the symbol at which it began to rise */
    unsigned in, out;   /* symbols since training */
    decision held[HELD], previous;
    v27_scrambler scrambler;
    int skipped, spoilt; /* dibits still to leave out, and still to mark as lost */
};

v27_demodulator *v27_demodulator_create(v27_sink sink, still_error *error)
{
    static const baseband_design design = {
        .centre_hz = V27_CARRIER_HZ, .taps = 48, .kernel = v27_pulse, .keep = 2048};
    v27_demodulator *d = allocate(1, sizeof *d, error);
    if (!d || !(d->band = baseband_create(&design, error))) {
        free(d);
        return NULL;
    }
    d->sink = sink;
    v27_pattern(d->reverses);
    for (int k = 0; k < V27_PATTERN_PERIOD; k++) {
        d->signs[k + 1] = d->reverses[k] ? -1 : 1;
        d->ones[k + 1] = 1;
    }
    for (int half = 0; half < 2; half++)
        for (int i = 0; i < 3; i++)
            d->search.past[half][i] =
                (history){.samples = d->search.store[half][i], .length = WINDOW, .next = 0};
    return d;
}

static unsigned pair_between(unsigned from, unsigned to)
{
    const unsigned pair = v27_gray((to - from) & 3);
    return pair >> 1 | (pair & 1) << 1; /* the earlier bit lowest */
}

/* Whether the held decisions, which start where the pattern can end, have left it. */
static bool pattern_ended(const v27_demodulator *d)
{
    int strays = 0;
    for (unsigned k = d->out; k < d->out + END_CHECK && k < d->in; k++) {
        const decision *before = k == d->out ? &d->previous : &d->held[(k - 1) % HELD],
                       *here = &d->held[k % HELD];
        strays += !here->lost &&
                  ((here->quadrant - before->quadrant) & 3) != (d->reverses[k % V27_PATTERN_PERIOD] ? 2 : 0);
    }
    return strays > END_CHECK * 2 / 5;
}

static dibit descramble(v27_demodulator *d, const decision *here, const decision *next)
{
    const unsigned pair = pair_between(d->previous.quadrant, here->quadrant);
    dibit out = {.margin = here->margin};
    for (int i = 0; i < 2; i++) {
        out.bits |= (uint8_t)(((pair >> i & 1) ^ v27_key(&d->scrambler)) << i);
        v27_advance(&d->scrambler, pair >> i & 1);
    }
    if (here->margin < UINT8_MAX) {
        const unsigned flips =
            (pair ^ pair_between(d->previous.quadrant, here->second)) |
            (pair_between(here->quadrant, next->quadrant) ^ pair_between(here->second, next->quadrant)) << 2;
        out.flips = (uint16_t)(flips ^ flips << 6 ^ flips << 7);
    }
    d->spoilt = max_int(d->spoilt - 1, here->lost ? 6 : 0); /* this pair, the next, and seven bits more */
    out.lost = d->spoilt > 0;
    return out;
}

static void release_one(v27_demodulator *d)
{
    if (d->stage == TRAINING && d->out % V27_PATTERN_PERIOD == V27_PATTERN % V27_PATTERN_PERIOD) {
        if (pattern_ended(d)) {
            d->stage = DATA;
            d->skipped = V27_ONES;
            /* If the true end fell in a break, the first words are lost, and not those that come now. */
            d->spoilt = d->blind ? V27_ONES + IDLE_BITS / 2 + 8 : 0;
            d->scrambler = v27_pattern(d->reverses);
            d->sink.start(d->sink.user,
                          d->tracker.time -
                              (d->in - d->out + V27_REVERSALS + V27_PATTERN + 10) * V27_SYMBOL_SAMPLES);
        } else if (d->out > 3 * V27_PATTERN) {
            d->stage = IDLE;
        }
        d->blind = d->held[d->out % HELD].lost || d->held[(d->out + END_CHECK / 2) % HELD].lost;
    }
    const decision here = d->held[d->out++ % HELD];
    if (d->stage == DATA) {
        const dibit next = descramble(d, &here, &d->held[d->out % HELD]);
        if (d->skipped)
            d->skipped--;
        else if (!d->sink.take(d->sink.user, next))
            d->stage = IDLE;
    }
    d->previous = here;
}

static void hold(v27_demodulator *d, decision next)
{
    d->held[d->in++ % HELD] = next;
    if (d->in - d->out == HELD)
        release_one(d);
}

static void track_symbol(v27_demodulator *d)
{
    const v27_symbol s = v27_track(&d->tracker, d->band, d->alarm < FREEZE_ALARM);
    const float re = fabsf(crealf(s.point)), im = fabsf(cimagf(s.point));
    const unsigned quadrant = v27_quadrant(s.point); /* the second guess lies across the nearer axis */
    scope_add(d->sink.scope, s.point);
    d->alarm += clampf(s.error, 0, MOST_ERROR) -
                clampf(USUAL_ERROR_MARGIN * d->tracker.error, LEAST_USUAL_ERROR, MOST_USUAL_ERROR);
    d->onset = d->alarm > 0 ? d->onset : d->in;
    d->alarm = d->alarm > 0 ? d->alarm : 0;
    hold(d, (decision){.quadrant = (uint8_t)quadrant,
                       .second = (uint8_t)(quadrant ^ (re < im ? 1 : 3)),
                       .margin = (uint8_t)clampf(640 * (re < im ? re : im), 0, UINT8_MAX),
                       .lost = false});
    if (d->alarm > BREAK_ALARM) {
        d->broken = true;
        d->alarm = 0;
        for (unsigned k = d->onset > d->out ? d->onset : d->out; k < d->in; k++)
            d->held[k % HELD].lost = true;
    }
}

static void follow(v27_demodulator *d, double now)
{
    v27_tracker *t = &d->tracker;
    while (d->stage != IDLE && t->time + (d->broken ? V27_REGAIN_BLOCK + 2 : 0) * t->period < now) {
        if (!d->broken) {
            track_symbol(d);
        } else if (v27_regain(t, d->band)) {
            d->broken = false;
            d->onset = d->in;
        } else {
            t->time += HUNT_STEP * t->period;
            for (int k = 0; k < HUNT_STEP; k++)
                hold(d, (decision){.margin = UINT8_MAX, .lost = true});
        }
    }
}

void v27_demodulator_flush(v27_demodulator *d)
{
    while (d->stage == DATA && d->out < d->in)
        release_one(d);
    d->stage = IDLE;
}

/* Scores the half symbol at s->time. True if the one before was a peak, and so was the one a period earlier.
 */
static bool search_step(v27_demodulator *d, searcher *s)
{
    const unsigned n = s->count++;
    const cplx sample = baseband_at(d->band, s->time), change = sample * conjf(s->last[n % 2]);
    history *past = s->past[n % 2];
    s->last[n % 2] = sample;
    const cplx sum = cplx_of(dot(history_push(&past[0], crealf(change)), d->signs, WINDOW),
                             dot(history_push(&past[1], cimagf(change)), d->signs, WINDOW));
    const float score =
        sqrtf(power_of(sum)) / (dot(history_push(&past[2], power_of(sample)), d->ones, WINDOW) + 1e-12F);
    const float peak = s->scores[(n - 1) % SCORES];
    bool found = false;
    for (unsigned back = 2 * V27_PATTERN_PERIOD;
         peak > FOUND && peak > score && back <= 2 * V27_PATTERN_PERIOD + 2; back++)
        found |= s->scores[(n - back) % SCORES] > FOUND;
    s->scores[n % SCORES] = score;
    if (!found)
        s->sum = sum;
    return found;
}

/* Between symbols, products of the pattern with itself make lesser peaks. The equaliser cannot fit those. */
static void try_training(v27_demodulator *d, const searcher *s)
{
    v27_tracker trained;
    v27_train(&trained, d->band, s->time - V27_SYMBOL_SAMPLES / 2, d->reverses, cargf(s->sum));
    if (!(trained.error < TRAINED_ERROR))
        return;
    v27_demodulator_flush(d);
    d->tracker = trained;
    d->stage = TRAINING;
    d->in = d->out = d->onset = 0;
    d->broken = false;
    d->alarm = 0;
    d->blind = false;
}

static void search(v27_demodulator *d, double now)
{
    searcher *s = &d->search;
    if (s->time < now - 1500) { /* it has been resting */
        memset(s->scores, 0, sizeof s->scores);
        s->time = now - 1500;
    }
    while (s->time < now - 8 * V27_SYMBOL_SAMPLES) { /* training reads a little ahead */
        if (search_step(d, s) && (d->stage != TRAINING || d->broken))
            try_training(d, s);
        s->time += V27_SYMBOL_SAMPLES / 2;
    }
}

void v27_demodulate(v27_demodulator *d, int64_t position, const float *samples, int count, bool look_out)
{
    baseband_write(d->band, position, samples, count);
    const double now = baseband_now(d->band);
    if (look_out)
        search(d, now);
    follow(d, now);
}

bool v27_is_opening(const v27_demodulator *d)
{
    return d->stage != IDLE && !d->broken && d->in < 2 * V27_PATTERN;
}

line_figures v27_demodulator_figures(const v27_demodulator *d)
{
    return v27_figures(&d->tracker);
}

void v27_demodulator_destroy(v27_demodulator *d)
{
    if (d)
        baseband_destroy(d->band);
    free(d);
}
