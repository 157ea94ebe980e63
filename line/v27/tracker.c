#include "line/v27/tracker.h"

enum {
    DELAY = V27_TAPS / 4 -
            2, /* symbols from the equaliser's input to its main tap; echoes need the longer side */
    MAIN_TAP = V27_TAPS - 1 - 2 * DELAY,
    MOST_BLOCK = V27_PATTERN_PERIOD,
};
#define DIAGONAL 0.70710678F

/* Loop gains are for one symbol. Those of the clock and the equaliser start wide, to lock quickly, and narrow
 * as 1 / (SETTLING + symbols) to a floor that still follows a line's drift. Together they give the error
 * rates of docs/performance.md, at the 50 Hz and 1000 ppm that the tests ask; they have not been swept one by
 * one. */
#define SETTLING 300
#define CLOCK_FLOOR 0.002F
#define CLOCK_START 6
#define EQUALISER_FLOOR 0.008F
#define EQUALISER_START 25
#define TRAINING_STEP 0.25F
#define PHASE_GAIN 0.04F
#define FREQUENCY_GAIN 0.0003F /* a little under PHASE_GAIN^2 / 4, which is critical damping */
#define GAIN_SYMBOLS 2048      /* the gain control's time constant */
#define ERROR_FLOOR 0.0005F    /* of the running mean of the error: 2000 symbols */
#define MOST_CLOCK_ERROR 0.005
/* This step, for each symbol, is 0.6 Hz. That is a sixteenth of what a period of the pattern resolves. */
#define OFFSET_STEP_RADIANS 0.003F
/* The error on new symbols over the training's, as 32 taps fitted to 127 symbols flatter those by a quarter.
 */
#define FRESH_ERROR 1.3F
#define REGAINED_ERROR 0.21F /* about half of the 0.4 by which noise alone misses */

/* The equaliser's input for a run of symbols. That of symbol k starts at 2 * k. */
typedef struct {
    float re[2 * MOST_BLOCK + V27_TAPS], im[2 * MOST_BLOCK + V27_TAPS];
} block;

static inline cplx equalise(const v27_tracker *t, const float *re, const float *im)
{
    quad sum_re = {0}, sum_im = {0};
    for (int i = 0; i < V27_TAPS; i += 4) {
        const quad a = quad_load(t->tap_re + i), b = quad_load(t->tap_im + i), x = quad_load(re + i),
                   y = quad_load(im + i);
        sum_re += a * x - b * y;
        sum_im += a * y + b * x;
    }
    return cplx_of(quad_sum(sum_re), quad_sum(sum_im));
}

/* Least mean squares: taps += miss * conj(input). */
static inline void adapt_taps(v27_tracker *t, const float *re, const float *im, cplx miss)
{
    const float a = crealf(miss) / V27_TAPS, b = cimagf(miss) / V27_TAPS;
    for (int i = 0; i < V27_TAPS; i += 4) {
        const quad x = quad_load(re + i), y = quad_load(im + i);
        quad_store(t->tap_re + i, quad_load(t->tap_re + i) + a * x + b * y);
        quad_store(t->tap_im + i, quad_load(t->tap_im + i) + b * x - a * y);
    }
}

static inline cplx nearest_point(cplx point)
{
    return cplx_of(copysignf(DIAGONAL, crealf(point)), copysignf(DIAGONAL, cimagf(point)));
}

/* Oerder and Meyr: the signal's power peaks once a symbol, where Gardner's loop also settles. Moves the clock
 * to the nearest peak and sets the gain. */
static void find_clock(v27_tracker *t, const baseband *b, int symbols)
{
    float power[4] = {0};
    for (int i = 0; i < 4 * symbols; i++)
        power[i % 4] += power_of(baseband_at(b, t->time + (i / 4.0 - DELAY) * t->period));
    t->time += atan2f(power[1] - power[3], power[0] - power[2]) / TAU * t->period;
    t->gain = 1 / sqrtf((power[0] + power[1] + power[2] + power[3]) / (float)(4 * symbols) + 1e-20F);
}

static void read_block(const v27_tracker *t, const baseband *b, int symbols, block *x)
{
    for (int i = 0; i < 2 * symbols + V27_TAPS; i++) {
        const cplx sample = t->gain * baseband_at(b, t->time + (i + 1 - V27_TAPS) * t->period / 2);
        x->re[i] = crealf(sample);
        x->im[i] = cimagf(sample);
    }
}

/* Loads the equaliser's line as it is just before the block's symbol `next`. */
static void load_line(v27_tracker *t, const block *x, size_t next)
{
    t->line_at = 0;
    memcpy(t->line_re + 2, x->re + 2 * next, (V27_TAPS - 2) * sizeof(float));
    memcpy(t->line_im + 2, x->im + 2 * next, (V27_TAPS - 2) * sizeof(float));
    t->steady = 0;
}

/* The turn a symbol, near `guess`, that lines the main tap's samples up with the pattern; `sum` is their sum.
 */
static float find_shift(const block *x, const cplx *known, float guess, cplx *sum)
{
    float shift = guess;
    *sum = 0;
    for (int step = -100; step <= 100; step++) {
        const float radians = guess + (float)step * OFFSET_STEP_RADIANS;
        const cplx spin = phasor(-radians);
        cplx total = 0, rotation = 1;
        for (int k = 0; k < V27_PATTERN_PERIOD; k++, rotation *= spin)
            total += cplx_of(x->re[2 * k + MAIN_TAP], x->im[2 * k + MAIN_TAP]) * rotation * conjf(known[k]);
        if (power_of(total) > power_of(*sum)) {
            *sum = total;
            shift = radians;
        }
    }
    return shift;
}

void v27_train(v27_tracker *t, const baseband *b, double end, const bool *reverses, float shift_radians)
{
    *t = (v27_tracker){.period = V27_SYMBOL_SAMPLES,
                       .time = end + (DELAY + 1 - V27_PATTERN_PERIOD) * V27_SYMBOL_SAMPLES};
    cplx known[V27_PATTERN_PERIOD], point = cplx_of(DIAGONAL, DIAGONAL), sum;
    for (int k = 0; k < V27_PATTERN_PERIOD; k++)
        known[k] = point = reverses[k] ? -point : point;
    block x;
    find_clock(t, b, V27_PATTERN_PERIOD);
    read_block(t, b, V27_PATTERN_PERIOD, &x);
    t->spin = phasor(-find_shift(&x, known, shift_radians, &sum));
    t->tap_re[MAIN_TAP] = 1;
    for (int pass = 0; pass < 8; pass++) {
        t->rotation = phasor(-cargf(sum));
        t->error = 0;
        for (size_t k = 0; k < V27_PATTERN_PERIOD; k++, t->rotation *= t->spin) {
            const cplx miss = known[k] - equalise(t, x.re + 2 * k, x.im + 2 * k) * t->rotation;
            adapt_taps(t, x.re + 2 * k, x.im + 2 * k, TRAINING_STEP * miss * conjf(t->rotation));
            t->error += FRESH_ERROR * power_of(miss) / V27_PATTERN_PERIOD;
        }
    }
    load_line(t, &x, V27_PATTERN_PERIOD);
    t->time += V27_PATTERN_PERIOD * t->period;
}

static inline void slide_line(v27_tracker *t, cplx between, cplx on_time)
{
    t->line_at += 2;
    if (t->line_at + V27_TAPS > COUNT(t->line_re)) {
        memcpy(t->line_re, t->line_re + t->line_at, (V27_TAPS - 2) * sizeof(float));
        memcpy(t->line_im, t->line_im + t->line_at, (V27_TAPS - 2) * sizeof(float));
        t->line_at = 0;
    }
    const int last = t->line_at + V27_TAPS - 1;
    t->line_re[last - 1] = crealf(between);
    t->line_im[last - 1] = cimagf(between);
    t->line_re[last] = crealf(on_time);
    t->line_im[last] = cimagf(on_time);
}

/* Works on the samples at the main tap, which are old enough not to hold up the next symbol's filtering. */
static inline void follow_clock_and_gain(v27_tracker *t, const float *re, const float *im)
{
    re += MAIN_TAP;
    im += MAIN_TAP;
    const float early = clampf((re[-2] - re[0]) * re[-1] + (im[-2] - im[0]) * im[-1], -2, 2);
    const float pull = CLOCK_FLOOR + CLOCK_START / (SETTLING + (float)t->steady);
    t->time += pull * early * V27_SYMBOL_SAMPLES;
    t->period =
        clamp(t->period + 0.25F * pull * pull * early * V27_SYMBOL_SAMPLES,
              (1 - MOST_CLOCK_ERROR) * V27_SYMBOL_SAMPLES, (1 + MOST_CLOCK_ERROR) * V27_SYMBOL_SAMPLES);
    const float power = (re[0] * re[0] + im[0] * im[0] + re[-1] * re[-1] + im[-1] * im[-1]) / 2;
    t->gain *= 1 + (1 - clampf(power, 0, 4)) / GAIN_SYMBOLS;
}

/* Turns by a small angle, and pulls the length back to 1. */
static inline cplx nudge(cplx turn, float radians)
{
    return turn * cplx_of(1.5F - 0.5F * power_of(turn), radians);
}

v27_symbol v27_track(v27_tracker *t, const baseband *b, bool adapt)
{
    const float *re = t->line_re + t->line_at, *im = t->line_im + t->line_at;
    const cplx between = t->gain * baseband_at(b, t->time - t->period / 2),
               on_time = t->gain * baseband_at(b, t->time);
    t->time += t->period;
    if (adapt && t->steady)
        follow_clock_and_gain(t, re, im);
    slide_line(t, between, on_time);
    re = t->line_re + t->line_at;
    im = t->line_im + t->line_at;
    const cplx point = equalise(t, re, im) * t->rotation, decided = nearest_point(point);
    const float error = power_of(decided - point), lead = clampf(cimagf(point * conjf(decided)), -1, 1);
    if (adapt && error < 1) {
        adapt_taps(t, re, im,
                   (EQUALISER_FLOOR + EQUALISER_START / (SETTLING + (float)t->trained)) * (decided - point) *
                       conjf(t->rotation));
        t->error += (error - t->error) * (ERROR_FLOOR + 1 / (64 + (float)t->steady));
        t->spin = nudge(t->spin, -FREQUENCY_GAIN * lead);
    }
    t->rotation = nudge(t->rotation * t->spin, -PHASE_GAIN * lead);
    t->trained++;
    t->steady++;
    return (v27_symbol){.point = point, .error = error};
}

bool v27_regain(v27_tracker *t, const baseband *b)
{
    enum { OPENING = 12 };
    v27_tracker trial = *t;
    block x;
    cplx points[V27_REGAIN_BLOCK], rotation = 1, fourth = 0;
    find_clock(&trial, b, V27_REGAIN_BLOCK);
    read_block(&trial, b, V27_REGAIN_BLOCK, &x);
    for (size_t k = 0; k < V27_REGAIN_BLOCK; k++, rotation *= t->spin) {
        points[k] = equalise(t, x.re + 2 * k, x.im + 2 * k) * rotation;
        fourth -= points[k] * points[k] * points[k] * points[k]; /* the same for all four decisions */
    }
    trial.rotation = phasor(-cargf(fourth) / 4);
    float opening = 0, rest = 0;
    for (int k = 0; k < V27_REGAIN_BLOCK; k++) {
        const cplx point = points[k] * trial.rotation;
        *(k < OPENING ? &opening : &rest) += power_of(nearest_point(point) - point);
    }
    opening /= OPENING;
    rest /= V27_REGAIN_BLOCK - OPENING;
    /* The block must be as good at its start as later, or the break is still in
     * it. */
    if (!(rest < REGAINED_ERROR && opening < 1.6F * fminf(rest, t->error + 0.1F) + 0.01F))
        return false;
    trial.error = rest;
    *t = trial;
    load_line(t, &x, 0);
    return true;
}

line_figures v27_figures(const v27_tracker *t)
{
    /* A least-squares equaliser misses by 1 / (1 + Es/N0). */
    return (line_figures){.snr_db = power_to_db((1 / fmax(t->error, 1e-6) - 1) * V27_BAUD / BAND_HZ),
                          .shift_hz = -cargf(t->spin) / TAU * V27_BAUD,
                          .clock_ppm = (t->period / V27_SYMBOL_SAMPLES - 1) * 1e6};
}
