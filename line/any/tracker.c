#include "line/any/tracker.h"

/* Delays are in taps here, of two samples of the line each. */
enum {
    WINDOWS = 3, /* one FFT window sees only the delays near its own */
    WINDOW_REACH = TRACKER_REACH / 2 / WINDOWS,
    GUARD_TAPS = ANY_GUARD / 2,
    OFFSET_TRIES = 2, /* either way */
    SETTLED_BURSTS = 3,
};
#define OFFSET_STEP_HZ 0.8 /* a burst adds up nearly whole within half of this */
/* These were tuned as those of channel.c were. Costs are in nats. */
#define JUMP_COST 8.0
/* A jump also costs this part of its score: else a fading path is left for its echo. */
#define JUMP_SHARE 0.15
#define OFFSET_COST 6.0F /* for each step */
#define USUAL_STEP_TAPS 0.2
#define OFFSET_FOLLOWED 0.15     /* the share of each burst's error */
#define FREE_TAPS 6.0F           /* either side of the guard's middle, within which an echo does no harm */
#define CENTRING_COST 0.01F      /* for each tap, which only chooses among windows that do no harm */
#define LEAST_CARRIER_POWER 0.1F /* of the mean, so that a carrier that was filtered out gains no weight */
#define MOST_CLOCK_ERROR 2e-3    /* twice what is promised */

/* `window` is where the FFT starts, after the end of the guard. The cells do not turn with it. */
static void read_cells(const any_tracker *tracker, const burst_reader *reader, double time, double offset_hz,
                       int window, cplx *cells)
{
    const double clock = 1 + tracker->clock_error, turn = TAU * (ANY_CENTRE_HZ - offset_hz) / ANY_RATE_HZ;
    const cplx step = phasor(2 * turn);
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        const int start = t * ANY_SYMBOL + 2 * window;
        cplx body[TAPS], bins[TAPS], carrier = phasor(turn * start);
        for (int n = 0; n < TAPS; n++, carrier *= step)
            body[(n + window + TAPS) % TAPS] =
                carrier * baseband_at(reader->sound, time + (start + 2 * n) * clock);
        fft_run(reader->transforms.forward, body, bins);
        memcpy(cells + t * ANY_CARRIERS, bins + ANY_FIRST_BIN, ANY_CARRIERS * sizeof *cells);
    }
}

/* The window that leaves the least of the echoes' power outside the guard. The taper takes some of that. */
static int best_window(const tap_prior *prior)
{
    int best = 0;
    float least = INFINITY;
    for (int window = -2 * GUARD_TAPS; window <= GUARD_TAPS; window++) {
        float leak = 0;
        for (int d = -TAPS / 2; d < TAPS / 2; d++) {
            const int tap = (d + TAPS) % TAPS;
            const float off_middle = fabsf((float)(d - window) - FREE_TAPS);
            leak += (power_of(prior->mean[0][tap]) + prior->variance[0][tap]) *
                    (CENTRING_COST * off_middle + fmaxf(off_middle - FREE_TAPS, 0));
        }
        best = leak < least ? window : best;
        least = fminf(leak, least);
    }
    return best;
}

typedef struct {
    const any_tracker *tracker;
    const burst_reader *reader;
    int offset_tries;
    float weights[ANY_CARRIERS], total_weight;
    float of_power[TAPS], of_real[TAPS], of_imaginary[TAPS]; /* the two terms' factors for z */
} timing_search;

/* A few pilots make side lobes as well as a peak, so the signal counts as noise here. */
static void prepare(timing_search *s, const burst_cells *cells, tap_prior *prior)
{
    const float power = mean_power(cells->heard);
    channel_expected_noise(&s->tracker->channel, power, s->weights);
    for (int k = 0; k < ANY_CARRIERS; k++) {
        float heard = 0;
        for (int cell = k; cell < ANY_CELLS; cell += ANY_CARRIERS)
            heard += power_of(cells->heard[cell]) / ANY_SYMBOLS;
        s->weights[k] = 1 / (fmaxf(s->weights[k], heard) + LEAST_CARRIER_POWER * power);
    }
    for (int cell = 0; cell < ANY_CELLS; cell++)
        s->total_weight += cells->pilots[cell] != 0 ? s->weights[cell % ANY_CARRIERS] : 0;
    profile_predict(&s->tracker->channel.profile, power, prior);
    const float r = 1 / s->total_weight;
    for (int d = 0; d < TAPS; d++) {
        const float v = prior->variance[0][d];
        s->of_power[d] = v / (r * (v + r));
        s->of_real[d] = crealf(prior->mean[0][d]) / (v + r);
        s->of_imaginary[d] = cimagf(prior->mean[0][d]) / (v + r);
    }
}

/* z, twice over, so that it can be read from any delay on. */
typedef struct {
    float power[2 * TAPS], real[2 * TAPS], imaginary[2 * TAPS];
} impulse_response;

static void measure_impulse(const timing_search *s, const burst_cells *cells, double offset_hz, double delay,
                            impulse_response *z)
{
    cplx carriers[ANY_CARRIERS] = {0}, taps[TAPS];
    for (int t = 0, cell = 0; t < ANY_SYMBOLS; t++) {
        const cplx turn = phasor(-TAU * offset_hz * t * ANY_SYMBOL / ANY_RATE_HZ);
        for (int k = 0; k < ANY_CARRIERS; k++, cell++)
            carriers[k] += turn * cells->heard[cell] * conjf(cells->pilots[cell]);
    }
    const cplx step = phasor(TAU * delay / TAPS);
    cplx ramp = 1 / s->total_weight;
    for (int k = 0; k < ANY_CARRIERS; k++, ramp *= step)
        carriers[k] *= s->weights[k] * ramp;
    carriers_to_taps(&s->reader->transforms, carriers, taps);
    for (int d = 0; d < TAPS; d++) {
        z->power[d] = z->power[d + TAPS] = power_of(taps[d]);
        z->real[d] = z->real[d + TAPS] = crealf(taps[d]);
        z->imaginary[d] = z->imaginary[d + TAPS] = cimagf(taps[d]);
    }
}

static float likelihood(const timing_search *s, const impulse_response *z, int delay)
{
    const int at = (delay + TAPS) % TAPS;
    const cplx sum =
        cplx_of(dot(s->of_real, z->real + at, TAPS) + dot(s->of_imaginary, z->imaginary + at, TAPS),
                dot(s->of_real, z->imaginary + at, TAPS) - dot(s->of_imaginary, z->real + at, TAPS));
    return dot(s->of_power, z->power + at, TAPS) + 2 * sqrtf(power_of(sum));
}

/* Until the clock is known, and after a gap, a burst may be a few taps from where it is due. */
static float less_delay_cost(const any_tracker *t, double delay, float score)
{
    const double usual = t->direction && t->step_count >= SETTLED_BURSTS ? USUAL_STEP_TAPS : 1;
    return score - (float)fmin(delay * delay / (2 * usual * usual), JUMP_COST + JUMP_SHARE * score);
}

typedef struct {
    double delay, offset_hz;
    float score;
} timing;

static void search_window(const timing_search *s, const burst_cells *cells, int middle, timing *best)
{
    for (int i = -s->offset_tries; i <= s->offset_tries; i++) {
        impulse_response z;
        measure_impulse(s, cells, i * OFFSET_STEP_HZ, 0, &z);
        for (int delay = middle - WINDOW_REACH; delay <= middle + WINDOW_REACH; delay++) {
            const float score =
                less_delay_cost(s->tracker, fmax(fabs((double)delay) - 0.5, 0), likelihood(s, &z, delay)) -
                OFFSET_COST * fabsf((float)i);
            if (score > best->score)
                *best = (timing){.delay = delay, .offset_hz = i * OFFSET_STEP_HZ, .score = score};
        }
    }
}

/* Refines the delay in quarters of a tap, and then by a parabola. The cells were read at `delay`. */
static double refine_delay(const timing_search *s, const burst_cells *cells, double delay)
{
    enum { QUARTERS = 3 };
    float scores[2 * QUARTERS + 1];
    int best = QUARTERS;
    for (int i = 0; i < COUNT(scores); i++) {
        impulse_response z;
        measure_impulse(s, cells, 0, (i - QUARTERS) / 4.0, &z);
        scores[i] = less_delay_cost(s->tracker, delay + (i - QUARTERS) / 4.0, likelihood(s, &z, 0));
    }
    for (int i = 1; i + 1 < COUNT(scores); i++)
        best = scores[i] > scores[best] ? i : best;
    const double bend = fmax(2 * scores[best] - scores[best - 1] - scores[best + 1], 1e-6);
    return delay + (best - QUARTERS + clamp((scores[best + 1] - scores[best - 1]) / (2 * bend), -1, 1)) / 4;
}

void tracker_align(any_tracker *t, const burst_reader *reader, int bursts, burst_cells *cells)
{
    enum { REACH = 2 * WINDOW_REACH };
    float scores[2 * REACH + 1] = {0};
    for (int n = 0; n < bursts; n++) {
        timing_search search = {.tracker = t, .reader = reader};
        tap_prior prior;
        impulse_response z;
        read_cells(t, reader, t->time - n * ANY_PERIOD, t->offset_hz, -GUARD_TAPS / 2, cells->heard);
        prepare(&search, cells, &prior);
        measure_impulse(&search, cells, 0, 0, &z);
        for (int i = 0; i < COUNT(scores); i++)
            scores[i] += likelihood(&search, &z, i - REACH);
    }
    int best = 0;
    for (int i = 0; i < COUNT(scores); i++)
        best = scores[i] > scores[best] ? i : best;
    t->time += 2 * (best - REACH);
}

void tracker_read(const any_tracker *t, const burst_reader *reader, burst_reading *reading)
{
    burst_cells *cells = &reading->cells;
    timing_search search = {
        .tracker = t, .reader = reader, .offset_tries = t->offset_given ? 0 : OFFSET_TRIES};
    tap_prior prior;
    timing best = {.score = -INFINITY};
    read_cells(t, reader, t->time, t->offset_hz, -GUARD_TAPS / 2, cells->heard);
    prepare(&search, cells, &prior);
    const int window = best_window(&prior);
    for (int i = -WINDOWS / 2; i <= WINDOWS / 2; i++) {
        read_cells(t, reader, t->time, t->offset_hz, window + 2 * WINDOW_REACH * i, cells->heard);
        search_window(&search, cells, 2 * WINDOW_REACH * i, &best);
    }
    reading->offset_hz = t->offset_hz + best.offset_hz;
    read_cells(t, reader, t->time + 2 * best.delay, reading->offset_hz, window, cells->heard);
    reading->time = t->time + 2 * refine_delay(&search, cells, best.delay);
    read_cells(t, reader, reading->time, reading->offset_hz, window, cells->heard);
    channel_estimate_burst(&reader->transforms, &t->channel, cells, &reading->estimate);
}

float reading_match(const burst_reading *reading, const cplx *except)
{
    float sum = 0, power = 1e-9F;
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const cplx pilot = except && except[cell] != 0 ? 0 : reading->cells.pilots[cell];
        const cplx product = matched_at(&reading->cells, &reading->estimate, cell) * conjf(pilot);
        sum += crealf(product);
        power += power_of(product) / 2;
    }
    return sum / sqrtf(power);
}

/* The slope of the pilots' angle in time, against the channel's mean over the burst. */
static double offset_left_hz(const burst_reading *r)
{
    cplx symbols[ANY_SYMBOLS] = {0}, all = 1e-9F;
    for (int k = 0; k < ANY_CARRIERS; k++) {
        cplx mean = 0;
        for (int cell = k; cell < ANY_CELLS; cell += ANY_CARRIERS)
            mean += r->estimate.channel[cell];
        for (int t = 0, cell = k; t < ANY_SYMBOLS; t++, cell += ANY_CARRIERS)
            symbols[t] +=
                r->cells.heard[cell] * conjf(r->cells.pilots[cell] * mean) / r->estimate.noise[cell];
    }
    for (int t = 0; t < ANY_SYMBOLS; t++)
        all += symbols[t];
    double moment = 0, spread = 1e-18;
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        const double from_middle = t - (ANY_SYMBOLS - 1) / 2.0;
        moment += from_middle * cimagf(symbols[t] * conjf(all));
        spread += from_middle * from_middle * power_of(all) / ANY_SYMBOLS;
    }
    return clamp(moment / spread / TAU * ANY_RATE_HZ / ANY_SYMBOL, -OFFSET_STEP_HZ, OFFSET_STEP_HZ);
}

void tracker_accept(any_tracker *t, const burst_reading *reading)
{
    if (t->direction) {
        float steps[TRACKER_STEPS + 1] = {0}; /* with a 0 among them, so that one slip cannot set the clock */
        t->steps[t->step_count++ % TRACKER_STEPS] =
            (float)(t->clock_error + t->direction * (reading->time - t->time) / ANY_PERIOD);
        const int count = min_int(t->step_count, TRACKER_STEPS);
        memcpy(steps, t->steps, (size_t)count * sizeof *steps);
        t->clock_error =
            count > 1 ? clamp(median(steps, count | 1), -MOST_CLOCK_ERROR, MOST_CLOCK_ERROR) : t->clock_error;
    }
    t->time = reading->time;
    t->found++;
    t->accepted = true;
    const double left_hz = reading->offset_hz - t->offset_hz + offset_left_hz(reading);
    t->offset_hz += t->offset_given ? 0 : left_hz * fmax(1.0 / (t->found + 1), OFFSET_FOLLOWED);
    t->channel = reading->estimate.learnt;
}

void tracker_step(any_tracker *t, int direction)
{
    t->time += direction * ANY_PERIOD * (1 + t->clock_error);
    t->direction = t->accepted ? direction : 0;
    t->accepted = false;
}

bool tracker_follows(const any_tracker *t, const any_detection *d)
{
    return fabs(remainder(d->time - t->time, ANY_PERIOD)) < 2 * TRACKER_REACH &&
           fabs(d->offset_hz - t->offset_hz) < 2 * OFFSET_TRIES * OFFSET_STEP_HZ;
}
