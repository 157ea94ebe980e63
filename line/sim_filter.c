#include "line/sim_filter.h"

#include <stdlib.h>

#include "codec/random.h"

enum {
    MOST_PER_MS = WIDEBAND_HZ / 1000, /* samples */
    SHAPE_MS = 20,                    /* The channel filter and the tilt die away in this time. */
    TILT_REACH_MS = 3,
    HILBERT_MS = 16, /* good to 70 dB from 150 Hz up */
    FIRST_REFLECTION_MS = 3,
    WAVES = 24,    /* One Rayleigh path is the sum of this many. */
    FADE_STEP = 8, /* samples */
};

struct sim_filter {
    int per_ms; /* samples */
    double shift_hz;
    bool fading, analytic;
    int64_t position;
    history past, analytic_past;
    float *response; /* backwards in time */
    float hilbert[HILBERT_MS * MOST_PER_MS], analytic_store[2 * HILBERT_MS * MOST_PER_MS];
    cplx delayed[MOST_PER_MS], gain[2]; /* the second path is 1 ms late */
    struct {
        double hz, phase;
    } waves[2][WAVES];
    float memory[];
};

/* A third-order Butterworth edge by the bilinear transform: 1 / ((s + 1)(s^2 + s + 1)), or s^3 times that. */
static void butterworth(double *x, int rate_hz, double edge_hz, bool high_pass)
{
    const double k = tan(TAU / 2 * edge_hz / rate_hz), sign = high_pass ? -1 : 1, top = high_pass ? 1 : k;
    const double b[2][3] = {{top, sign * top, 0}, {top * top, 2 * sign * top * top, top * top}};
    const double a[2][3] = {{k + 1, k - 1, 0}, {k * k + k + 1, 2 * (k * k - 1), k * k - k + 1}};
    for (int section = 0; section < 2; section++) {
        double state[2] = {0};
        for (int i = 0; i < SHAPE_MS * rate_hz / 1000; i++) {
            const double y = (b[section][0] * x[i] + state[0]) / a[section][0];
            state[0] = b[section][1] * x[i] - a[section][1] * y + state[1];
            state[1] = b[section][2] * x[i] - a[section][2] * y;
            x[i] = y;
        }
    }
}

static void design_shape(const sim_settings *set, double *shape)
{
    enum { POINTS = 200 };
    const int rate_hz = set->rate_hz, reach = TILT_REACH_MS * rate_hz / 1000;
    shape[0] = set->tilt_db == 0;
    for (int i = 0; set->tilt_db != 0 && i <= 2 * reach; i++)
        for (int p = 0; p < POINTS; p++) {
            const double hz = (p + 0.5) * rate_hz / 2 / POINTS;
            shape[i] += db_to_amplitude(-set->tilt_db * (hz - (BAND_LOW_HZ + BAND_HIGH_HZ) / 2.0) / BAND_HZ) *
                        cos(TAU * hz * (i - reach) / rate_hz) * kaiser((double)i / reach - 1, 4) / POINTS;
        }
    if (set->band) {
        butterworth(shape, rate_hz, BAND_LOW_HZ, true);
        butterworth(shape, rate_hz, BAND_HIGH_HZ, false);
    }
}

static void add_path(sim_filter *f, const double *shape, int delay, double gain)
{
    for (int i = 0; i < SHAPE_MS * f->per_ms && delay + i < f->past.length; i++)
        f->response[f->past.length - 1 - delay - i] += (float)(gain * shape[i]);
}

static void design_response(sim_filter *f, const sim_settings *set, int echo, int room, rng *random)
{
    const int first_reflection = FIRST_REFLECTION_MS * f->per_ms;
    double shape[SHAPE_MS * MOST_PER_MS] = {0};
    design_shape(set, shape);
    const double direct = room > first_reflection ? sqrt(0.5) : 1, decay = pow(10, -3.0 / max_int(room, 1));
    for (int delay = 0; delay < max_int(room, 1); delay = delay ? delay + 1 : first_reflection) {
        const double gain =
            direct *
            (delay ? rng_normal(random) * sqrt(1 - decay * decay) * pow(decay, delay - first_reflection) : 1);
        add_path(f, shape, delay, gain);
        if (echo)
            add_path(f, shape, delay + echo, gain * db_to_amplitude(set->echo_db));
    }
}

sim_filter *sim_filter_create(const sim_settings *set, uint64_t seed, still_error *error)
{
    if (!(set->echo_ms >= 0 && set->echo_ms <= 1000 && set->room_s >= 0 && set->room_s <= 3)) {
        error_set(error, "echo_ms is from 0 to 1000 and room_s from 0 to 3, not %g and %g", set->echo_ms,
                  set->room_s);
        return NULL;
    }
    const int per_ms = set->rate_hz / 1000, hilbert_taps = HILBERT_MS * per_ms;
    const int echo = (int)lround(set->echo_ms * per_ms), room = (int)(set->room_s * set->rate_hz);
    const int taps = (echo + room + (set->band || set->tilt_db != 0 ? SHAPE_MS * per_ms : 1) + 7) / 8 * 8;
    sim_filter *f = allocate(1, sizeof *f + 3 * (size_t)taps * sizeof(float), error);
    if (!f)
        return NULL;
    rng random = {.state = seed};
    f->per_ms = per_ms;
    f->shift_hz = set->shift_hz;
    f->fading = set->fade_hz > 0;
    f->analytic = f->fading || set->shift_hz != 0;
    f->response = f->memory;
    f->past = (history){.samples = f->memory + taps, .length = taps, .next = 0};
    f->analytic_past = (history){.samples = f->analytic_store, .length = hilbert_taps, .next = 0};
    design_response(f, set, echo, room, &random);
    for (int i = 1; i < hilbert_taps; i += 2) {
        const double t = hilbert_taps / 2.0 - i;
        f->hilbert[i] = (float)(4 / (TAU * t) * kaiser(2 * t / hilbert_taps, 7));
    }
    for (int i = 0; i < 2 * WAVES; i++) { /* the spread is twice the standard deviation */
        f->waves[i % 2][i / 2].hz = set->fade_hz / 2 * rng_normal(&random);
        f->waves[i % 2][i / 2].phase = TAU * rng_uniform(&random);
    }
    return f;
}

static cplx fade(sim_filter *f, cplx z)
{
    for (int path = 0; path < 2 && f->position % FADE_STEP == 0; path++) {
        f->gain[path] = 0;
        for (int i = 0; i < WAVES; i++)
            f->gain[path] += phasor(f->waves[path][i].phase +
                                    TAU * f->waves[path][i].hz * (double)f->position / (1000 * f->per_ms)) /
                             sqrtf(2 * WAVES);
    }
    const cplx late = f->delayed[f->position % f->per_ms];
    f->delayed[f->position % f->per_ms] = z;
    return f->gain[0] * z + f->gain[1] * late;
}

float sim_filter_run(sim_filter *f, float sample)
{
    const float x = dot(history_push(&f->past, sample), f->response, f->past.length);
    if (!f->analytic)
        return x;
    const float *past = history_push(&f->analytic_past, x);
    cplx z = cplx_of(past[f->analytic_past.length / 2], dot(past, f->hilbert, f->analytic_past.length));
    if (f->fading)
        z = fade(f, z);
    const double turns = f->shift_hz * (double)f->position++ / (1000 * f->per_ms);
    return crealf(z * phasor(TAU * (turns - floor(turns))));
}

size_t sim_filter_tail(const sim_filter *f)
{
    return (f->past.length > 8 ? (size_t)f->past.length : 0) +
           (f->analytic ? (size_t)f->analytic_past.length : 0);
}

void sim_filter_destroy(sim_filter *f)
{
    free(f);
}
