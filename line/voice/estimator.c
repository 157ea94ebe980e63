#include "line/voice/estimator.h"

#include "line/voice/frame.h"

enum { TERMS = 4, PILOT_ROUNDS = 2, ROUNDS = 4 }; /* More rounds gain nothing. */
#define MOST_NOISE_RATIO 30                       /* so that one click does not spoil all its neighbours */
#define MIDDLE_HZ 1500.0F /* The drift's phase is fitted here, where it depends least on the delay. */
#define TINY 1e-24F

/* A neighbour counts for these shares to the power of its distance in ticks and in harmonics. */
typedef struct {
    float by_tick, by_harmonic;
    float prior; /* the weight of the belief that the factor is 1 */
} kernel;

/* Most of these were swept, one at a time, on speech codecs, a neural suppressor, a room and a radio. No
 * change that was tried moved the mean time of a picture by more than 1 %. */
static const kernel gain_kernels[] = {
    {.by_tick = 1, .by_harmonic = 0.2F, .prior = 4},
    {.by_tick = 0.65F, .by_harmonic = 0.95F, .prior = 10},
    {.by_tick = 0.85F, .by_harmonic = 0.75F, .prior = 10},
    {.by_tick = 0.7F, .by_harmonic = 0.1F, .prior = 15},
};
static const kernel noise_kernels[] = {
    {.by_tick = 1, .by_harmonic = 0.3F, .prior = 0.05F},
    {.by_tick = 0.6F, .by_harmonic = 0.95F, .prior = 10},
    {.by_tick = 0.8F, .by_harmonic = 0.3F, .prior = 4},
};

/* What each cell says of its gain: an estimate times its precision, and that precision. */
typedef struct {
    cplx weighted[VOICE_CELLS];
    float precision[VOICE_CELLS];
    soft_decision decisions[VOICE_CELLS]; /* whose `information` is 0 for a cell that is left out */
    float noise_scale[VOICE_CELLS];
    double terms[TERMS]; /* of the drift */
} evidence;

static void sum_along(float *values, int count, int stride, float share)
{
    float before[VOICE_TICKS + VOICE_HARMONICS];
    float sum = 0;
    for (int i = 0; i < count; i++) {
        before[i] = share * sum;
        sum = before[i] + values[i * stride];
    }
    sum = 0;
    for (int i = count - 1; i >= 0; i--) {
        sum = share * sum + values[i * stride];
        values[i * stride] = sum + before[i];
    }
}

/* The weighted sum of each cell's neighbours, without the cell. */
static void sum_neighbours(const float values[VOICE_CELLS], kernel k, float sums[VOICE_CELLS])
{
    memcpy(sums, values, VOICE_CELLS * sizeof *sums);
    for (int i = 0; i < VOICE_HARMONICS; i++)
        sum_along(sums + i, VOICE_TICKS, VOICE_HARMONICS, k.by_tick);
    for (int tick = 0; k.by_harmonic > 0 && tick < VOICE_TICKS; tick++)
        sum_along(sums + tick * VOICE_HARMONICS, VOICE_HARMONICS, 1, k.by_harmonic);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        sums[cell] -= values[cell];
}

soft_decision voice_decide(const voice_cells *cells, const voice_estimate *e, int cell)
{
    if (cells->pilots[cell] != 0)
        return (soft_decision){.mean = cells->pilots[cell], .power = 1, .information = 1};
    const float snr = voice_snr(e, cell);
    const cplx matched = voice_matched(cells, e, cell);
    if (cells->bits[cell])
        return demap_soft(matched, snr, cells->bits[cell]);
    const cplx mean = matched / (snr + 1);
    return (soft_decision){.mean = mean, .power = power_of(mean) + 1 / (snr + 1), .information = 0};
}

static void gather_evidence(const voice_cells *cells, const voice_estimate *e, bool pilots_only, evidence *v)
{
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const bool counts = cells->pilots[cell] != 0 || (cells->bits[cell] && !pilots_only);
        const soft_decision d = counts ? voice_decide(cells, e, cell) : (soft_decision){0};
        const cplx score = (cells->heard[cell] * conjf(d.mean) - e->gain[cell] * d.power) / e->noise[cell];
        v->decisions[cell] = d;
        v->precision[cell] = d.information / e->noise[cell];
        v->weighted[cell] = score + v->precision[cell] * e->gain[cell];
    }
}

/* The slopes of a cell's phase against the four terms of the drift. */
static void drift_slopes(const voice_syllable *s, int cell, float slopes[TERMS])
{
    const float seconds = s->seconds[cell / VOICE_HARMONICS] - (float)FRAME_PIVOT / VOICE_RATE_HZ;
    slopes[0] = 1;
    slopes[1] = -(float)TAU * (s->hz[cell] - MIDDLE_HZ);
    slopes[2] = (float)TAU * seconds;
    slopes[3] = (float)TAU * seconds * s->hz[cell];
}

/* Gauss-Jordan elimination, for a matrix that is positive definite. The last column becomes the solution. */
static void solve(double rows[TERMS][TERMS + 1])
{
    for (int i = 0; i < TERMS; i++) {
        for (int k = TERMS; k >= i; k--)
            rows[i][k] /= rows[i][i];
        for (int other = 0; other < TERMS; other++)
            for (int k = TERMS; other != i && k >= i; k--)
                rows[other][k] -= rows[other][i] * rows[i][k];
    }
}

/* Sets the gains to those that are expected, with the drift, and with the one factor that fits best. */
static void apply_drift(const voice_syllable *s, const voice_cells *cells, evidence *v, voice_estimate *e)
{
    cplx sum = 0;
    float weight = TINY;
    for (int tick = 0; tick < VOICE_TICKS; tick++) {
        /* The phase is linear in the harmonic's number, so it is a product of equal steps. */
        const int first = tick * VOICE_HARMONICS;
        float lowest[TERMS], next[TERMS];
        drift_slopes(s, first, lowest);
        drift_slopes(s, first + 1, next);
        double radians = 0, step = 0;
        for (int i = 0; i < TERMS; i++) {
            radians += v->terms[i] * lowest[i];
            step += v->terms[i] * (next[i] - lowest[i]);
        }
        cplx turn = phasor(radians);
        const cplx next_turn = phasor(step);
        for (int cell = first; cell < first + VOICE_HARMONICS; cell++) {
            e->gain[cell] = cells->expected[cell] * turn;
            sum += v->weighted[cell] * conjf(e->gain[cell]);
            weight += v->precision[cell] * power_of(e->gain[cell]);
            turn *= next_turn;
        }
    }
    v->terms[0] += cargf(sum);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        e->gain[cell] *= sum / weight;
}

/* One Gauss-Newton step. */
static void fit_drift(const voice_syllable *s, const voice_estimate *e, voice_drift doubt, evidence *v)
{
    const double deviations[TERMS] = {1e3, doubt.late_s, doubt.shift_hz, doubt.speed};
    double rows[TERMS][TERMS + 1] = {{0}};
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        if (v->precision[cell] == 0)
            continue;
        float slopes[TERMS];
        drift_slopes(s, cell, slopes);
        const float weight = 2 * v->precision[cell] * power_of(e->gain[cell]);
        const float lead = 2 * cimagf(v->weighted[cell] * conjf(e->gain[cell]));
        for (int i = 0; i < TERMS; i++) {
            for (int k = 0; k < TERMS; k++)
                rows[i][k] += weight * slopes[i] * slopes[k];
            rows[i][TERMS] += lead * slopes[i];
        }
    }
    for (int i = 0; i < TERMS; i++) {
        rows[i][i] += 1 / (deviations[i] * deviations[i]);
        rows[i][TERMS] -= v->terms[i] / (deviations[i] * deviations[i]);
    }
    solve(rows);
    for (int i = 0; i < TERMS; i++)
        v->terms[i] += rows[i][TERMS];
}

/* Turns the neighbours' sums of one part of the misfit into a prediction, scaled by how well it predicts. */
static void predict(const float misfit[VOICE_CELLS], const float weights[VOICE_CELLS],
                    const float weight_sums[VOICE_CELLS], kernel k, float predicted[VOICE_CELLS])
{
    sum_neighbours(misfit, k, predicted);
    float agreement = 0, size = 1e-9F;
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        predicted[cell] /= max_float(weight_sums[cell], 0) + k.prior;
        agreement += predicted[cell] * misfit[cell];
        size += predicted[cell] * predicted[cell] * weights[cell];
    }
    const float scale = clampf(agreement / size, 0, 1);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        predicted[cell] *= scale;
}

static void fit_gain_factor(const evidence *v, kernel k, voice_estimate *e)
{
    float in_size[VOICE_CELLS], in_phase[VOICE_CELLS], weights[VOICE_CELLS], weight_sums[VOICE_CELLS];
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const cplx seen = v->weighted[cell] * conjf(e->gain[cell]);
        weights[cell] = v->precision[cell] * power_of(e->gain[cell]);
        in_size[cell] = crealf(seen) - weights[cell];
        in_phase[cell] = cimagf(seen);
    }
    float sizes[VOICE_CELLS], phases[VOICE_CELLS];
    sum_neighbours(weights, k, weight_sums);
    predict(in_size, weights, weight_sums, k, sizes);
    predict(in_phase, weights, weight_sums, k, phases);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        e->gain[cell] *= cplx_of(1 + sizes[cell], phases[cell]);
}

static void fit_noise(const voice_cells *cells, const evidence *v, const kernel *kernels, int count,
                      voice_estimate *e)
{
    float errors[VOICE_CELLS], weights[VOICE_CELLS];
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const soft_decision *d = &v->decisions[cell];
        const float doubt = max_float(d->power - power_of(d->mean), 0);
        errors[cell] =
            power_of(cells->heard[cell] - e->gain[cell] * d->mean) + power_of(e->gain[cell]) * doubt;
        weights[cell] = d->information > 0 ? 1 : 0;
        e->noise[cell] = v->noise_scale[cell];
    }
    for (int i = 0; i < count; i++) {
        float ratios[VOICE_CELLS], ratio_sums[VOICE_CELLS], weight_sums[VOICE_CELLS];
        for (int cell = 0; cell < VOICE_CELLS; cell++)
            ratios[cell] = weights[cell] * min_float(errors[cell] / e->noise[cell], MOST_NOISE_RATIO);
        sum_neighbours(ratios, kernels[i], ratio_sums);
        sum_neighbours(weights, kernels[i], weight_sums);
        const float prior = kernels[i].prior;
        for (int cell = 0; cell < VOICE_CELLS; cell++)
            e->noise[cell] *=
                (max_float(ratio_sums[cell], 0) + prior) / (max_float(weight_sums[cell], 0) + prior);
    }
}

/* A codec's noise follows the power of the sound, and other noise does not. So the noise is fitted as a share
 * of something between the two: the geometric mean of the power near the cell and on its whole harmonic. */
static void set_noise_scale(const voice_cells *cells, evidence *v)
{
    float powers[VOICE_CELLS], ones[VOICE_CELLS], near[VOICE_CELLS], counts[VOICE_CELLS];
    float whole[VOICE_HARMONICS] = {0};
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        powers[cell] = power_of(cells->heard[cell]);
        ones[cell] = 1;
        whole[cell % VOICE_HARMONICS] += powers[cell] / VOICE_TICKS;
    }
    const kernel k = {.by_tick = 0.8F};
    sum_neighbours(powers, k, near);
    sum_neighbours(ones, k, counts);
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const float local = max_float(near[cell], 0) / counts[cell];
        v->noise_scale[cell] = sqrtf(local) * sqrtf(whole[cell % VOICE_HARMONICS]) + TINY;
    }
}

void voice_estimate_cells(const voice_syllable *s, const voice_cells *cells, voice_drift doubt,
                          voice_estimate *e)
{
    evidence v = {0};
    set_noise_scale(cells, &v);
    memset(e->gain, 0, sizeof e->gain);
    memcpy(e->noise, v.noise_scale, sizeof e->noise);
    for (int round = 0; round < ROUNDS; round++) {
        gather_evidence(cells, e, round < PILOT_ROUNDS, &v);
        apply_drift(s, cells, &v, e);
        fit_drift(s, e, doubt, &v);
        apply_drift(s, cells, &v, e);
        for (int i = 0; round > 0 && i < COUNT(gain_kernels); i++)
            fit_gain_factor(&v, gain_kernels[i], e);
        fit_noise(cells, &v, noise_kernels, COUNT(noise_kernels), e);
    }
    e->drift = (voice_drift){
        .radians = v.terms[0] + TAU * MIDDLE_HZ * v.terms[1],
        .late_s = v.terms[1],
        .shift_hz = v.terms[2],
        .speed = v.terms[3],
    };
}
