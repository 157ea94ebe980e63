#include "line/sim_filter.h"

#include <stdlib.h>

#include "codec/random.h"

enum {
    SHAPE_TAPS = 160, /* in which the channel filter and the tilt die away */
    TILT_REACH = 24,
    HILBERT_TAPS = 128, /* good to 70 dB from 150 Hz up */
    PATH_DELAY = LINE_RATE_HZ / 1000,
    WAVES = 24,    /* whose sum is one Rayleigh path */
    FADE_STEP = 8, /* samples */
};

struct sim_filter {
    double shift_hz;
    bool fading, analytic;
    int64_t position;
    history past, analytic_past;
    float *response; /* backwards in time */
    float hilbert[HILBERT_TAPS], analytic_store[2 * HILBERT_TAPS];
    cplx delayed[PATH_DELAY], gain[2];
    struct {
        double hz, phase;
    } waves[2][WAVES];
    float memory[];
};

/* A third-order Butterworth edge by the bilinear transform: 1 / ((s + 1)(s^2 + s + 1)), or s^3 times that. */
static void butterworth(double *x, double edge_hz, bool high_pass)
{
    const double k = tan(TAU / 2 * edge_hz / LINE_RATE_HZ), sign = high_pass ? -1 : 1,
                 top = high_pass ? 1 : k;
    const double b[2][3] = {{top, sign * top, 0}, {top * top, 2 * sign * top * top, top * top}};
    const double a[2][3] = {{k + 1, k - 1, 0}, {k * k + k + 1, 2 * (k * k - 1), k * k - k + 1}};
    for (int section = 0; section < 2; section++) {
        double state[2] = {0};
        for (int i = 0; i < SHAPE_TAPS; i++) {
            const double y = (b[section][0] * x[i] + state[0]) / a[section][0];
            state[0] = b[section][1] * x[i] - a[section][1] * y + state[1];
            state[1] = b[section][2] * x[i] - a[section][2] * y;
            x[i] = y;
        }
    }
}

static void design_shape(const sim_settings *set, double shape[SHAPE_TAPS])
{
    enum { POINTS = 200 };
    shape[0] = set->tilt_db == 0;
    for (int i = 0; set->tilt_db != 0 && i <= 2 * TILT_REACH; i++)
        for (int p = 0; p < POINTS; p++) {
            const double hz = (p + 0.5) * LINE_RATE_HZ / 2 / POINTS;
            shape[i] += db_to_amplitude(-set->tilt_db * (hz - (BAND_LOW_HZ + BAND_HIGH_HZ) / 2.0) / BAND_HZ) *
                        cos(TAU * hz * (i - TILT_REACH) / LINE_RATE_HZ) *
                        kaiser((double)i / TILT_REACH - 1, 4) / POINTS;
        }
    if (set->band) {
        butterworth(shape, BAND_LOW_HZ, true);
        butterworth(shape, BAND_HIGH_HZ, false);
    }
}

static void add_path(sim_filter *f, const double *shape, int delay, double gain)
{
    for (int i = 0; i < SHAPE_TAPS && delay + i < f->past.length; i++)
        f->response[f->past.length - 1 - delay - i] += (float)(gain * shape[i]);
}

static void design_response(sim_filter *f, const sim_settings *set, int echo, int room, rng *random)
{
    enum { FIRST_REFLECTION = 3 * LINE_RATE_HZ / 1000 };
    double shape[SHAPE_TAPS] = {0};
    design_shape(set, shape);
    const double direct = room > FIRST_REFLECTION ? sqrt(0.5) : 1, decay = pow(10, -3.0 / max_int(room, 1));
    for (int delay = 0; delay < max_int(room, 1); delay = delay ? delay + 1 : FIRST_REFLECTION) {
        const double gain =
            direct *
            (delay ? rng_normal(random) * sqrt(1 - decay * decay) * pow(decay, delay - FIRST_REFLECTION) : 1);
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
    const int echo = (int)lround(set->echo_ms * LINE_RATE_HZ / 1000),
              room = (int)(set->room_s * LINE_RATE_HZ);
    const int taps = (echo + room + (set->band || set->tilt_db != 0 ? SHAPE_TAPS : 1) + 7) / 8 * 8;
    sim_filter *f = allocate(1, sizeof *f + 3 * (size_t)taps * sizeof(float), error);
    if (!f)
        return NULL;
    rng random = {seed};
    f->shift_hz = set->shift_hz;
    f->fading = set->fade_hz > 0;
    f->analytic = f->fading || set->shift_hz != 0;
    f->response = f->memory;
    f->past = (history){f->memory + taps, taps, 0};
    f->analytic_past = (history){f->analytic_store, HILBERT_TAPS, 0};
    design_response(f, set, echo, room, &random);
    for (int i = 1; i < HILBERT_TAPS; i += 2) {
        const double t = HILBERT_TAPS / 2.0 - i;
        f->hilbert[i] = (float)(4 / (TAU * t) * kaiser(2 * t / HILBERT_TAPS, 7));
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
                                    TAU * f->waves[path][i].hz * (double)f->position / LINE_RATE_HZ) /
                             sqrtf(2 * WAVES);
    }
    const cplx late = f->delayed[f->position % PATH_DELAY];
    f->delayed[f->position % PATH_DELAY] = z;
    return f->gain[0] * z + f->gain[1] * late;
}

float sim_filter_run(sim_filter *f, float sample)
{
    const float x = dot(history_push(&f->past, sample), f->response, f->past.length);
    if (!f->analytic)
        return x;
    const float *past = history_push(&f->analytic_past, x);
    cplx z = cplx_of(past[HILBERT_TAPS / 2], dot(past, f->hilbert, HILBERT_TAPS));
    if (f->fading)
        z = fade(f, z);
    const double turns = f->shift_hz * (double)f->position++ / LINE_RATE_HZ;
    return crealf(z * phasor(TAU * (turns - floor(turns))));
}

size_t sim_filter_tail(const sim_filter *f)
{
    return (f->past.length > 8 ? (size_t)f->past.length : 0) + (f->analytic ? HILBERT_TAPS : 0);
}

void sim_filter_destroy(sim_filter *f)
{
    free(f);
}
