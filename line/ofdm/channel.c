#include "line/ofdm/channel.h"

#include "line/ofdm/smooth.h"

/* Powers are against the frame's mean. */
#define LEAST_NOISE 1e-5F /* -50 dB, which is the error of the baseband's interpolation */
/* Too little, so that the first fit smooths too little and the next learns better. */
#define FIRST_NOISE 1e-3F
#define ENOUGH_VALUES 24 /* for an estimate of the noise, whose deviation is then 1 dB */

/* The next four only start the fit off or keep it in bounds. At the threshold of `noisy`, with and without
 * clicks and dropouts, 0.4 to 0.8 for the first and a factor of 2 in the others did as well, over 60
 * pictures. */
#define MUTED_POWER 0.6F /* below which a symbol is taken as partly muted, not as noisy */
#define CLICK_NOISE 100  /* the noise of a blanked click over the line's, until that is measured */
#define CLOCK_PRIOR 1e5  /* 1 / the variance of the clock's angle, in radians a symbol and a carrier */
#define MOST_CLOCK_RADIANS 0.004 /* of that angle in one round, which is about 600 ppm */
#define MOST_OFFSET_RADIANS 0.5  /* a symbol, in one round: as far as an angle is about its sine */

#define SIGNIFICANT 3 /* variances; chance gives a complex Gaussian that much once in e^3, or 20, times */
/* The log of a mean of n complex Gaussian powers has a variance of about 1 / n. These are a little under that
 * 1, as too little noise costs a decoder more than too much. */
#define CARRIER_LOG_VARIANCE 0.6F
#define SYMBOL_LOG_VARIANCE 0.7F
#define FEW_BAD_SYMBOLS 0.7F /* the median noise over the mean, below which the mean is not believed */
/* The noise that is counted for each blanked share of a symbol. It is the signal lost, less what is out of
 * band. */
#define BLANKED_NOISE 0.7F

void channel_reset(channel *c)
{
    for (int k = 0; k < c->carriers; k++) {
        c->drift[k] = 0;
        c->noise[k] = FIRST_NOISE;
    }
    for (int t = 0; t < c->symbols; t++) {
        c->gain[t] = c->power[t] < MUTED_POWER ? c->power[t] : 1;
        c->symbol_noise[t] = 1 + CLICK_NOISE * c->blanked[t];
    }
}

/* A cell's part in a least-squares fit of the line: its weight, and its value times that. */
static float weight_of(const channel *c, int t, int k, cplx *sum)
{
    const int cell = t * c->carriers + k;
    const float precision = 1 / (c->noise[k] * c->symbol_noise[t]);
    *sum = precision * c->heard[cell] * conjf(c->sent[cell]);
    return precision * (power_of(c->sent[cell]) + c->sent_variance[cell]);
}

static void fit_response(channel *c, bool drift)
{
    cplx sums[OFDM_MOST_CARRIERS] = {0};
    float weights[OFDM_MOST_CARRIERS] = {0}, unused[OFDM_MOST_CARRIERS], total = 1e-9F, moment = 0;
    for (int t = 0; t < c->symbols; t++)
        for (int k = 0; k < c->carriers; k++) {
            cplx sum;
            const float time = (float)t - c->middle, weight = weight_of(c, t, k, &sum) * power_of(c->gain[t]);
            sums[k] += (drift ? time : 1) *
                       (sum * conjf(c->gain[t]) - weight * (drift ? c->response[k] : time * c->drift[k]));
            weights[k] += weight * (drift ? time * time : 1);
            total += weight;
            moment += weight * time;
        }
    smooth(sums, weights, c->carriers, drift, drift ? c->drift : c->response,
           drift ? unused : c->response_variance);
    if (drift)
        return;
    c->middle += moment / total;
    for (int k = 0; k < c->carriers; k++)
        c->response[k] += c->drift[k] * (moment / total);
}

/* A wrong frequency turns each symbol further, and a wrong clock does so in proportion to the carrier. */
static void fit_rotation(channel *c, frame_sync *s)
{
    const ofdm_mode *m = s->mode;
    double moments[3] = {1, 0, CLOCK_PRIOR}, errors[2] = {0};
    for (int t = 0; t < c->symbols; t++)
        for (int k = 0; k < c->carriers; k++) {
            cplx sum;
            const cplx line = c->gain[t] * c->response[k];
            const double time = (float)t - c->middle, bin = m->first + k;
            const double weight = weight_of(c, t, k, &sum) * power_of(line) * time * time,
                         error = cimagf(sum * conjf(line)) * time;
            moments[0] += weight;
            moments[1] += weight * bin;
            moments[2] += weight * bin * bin;
            errors[0] += error;
            errors[1] += error * bin;
        }
    const double determinant = moments[0] * moments[2] - moments[1] * moments[1];
    const double turn = clamp((errors[0] * moments[2] - errors[1] * moments[1]) / determinant,
                              -MOST_OFFSET_RADIANS, MOST_OFFSET_RADIANS);
    const double clock_radians = clamp((errors[1] * moments[0] - errors[0] * moments[1]) / determinant,
                                       -MOST_CLOCK_RADIANS, MOST_CLOCK_RADIANS);
    s->offset_hz += turn / TAU * OFDM_RATE_HZ / ofdm_symbol_samples(m);
    s->clock -= clock_radians / TAU * m->size / (m->size + m->guard);
    for (int t = 0; t < c->symbols; t++) {
        const cplx step = phasor(-clock_radians * ((float)t - c->middle));
        cplx back = phasor(-(turn + clock_radians * m->first) * ((float)t - c->middle));
        for (int k = 0; k < c->carriers; k++, back *= step)
            c->heard[t * c->carriers + k] *= back;
    }
}

/* The share of a departure to keep, given the variance that chance alone would give it (the non-negative
 * garrote). */
static float shrinkage(float departure_squared, float variance)
{
    return departure_squared > SIGNIFICANT * variance ? 1 - SIGNIFICANT * variance / departure_squared : 0;
}

static void fit_gains(channel *c)
{
    for (int t = 0; t < c->symbols; t++) {
        cplx total = 1e-9F;
        float weight = 1e-9F;
        for (int k = 0; k < c->carriers; k++) {
            cplx sum;
            const cplx line = c->response[k] + c->drift[k] * ((float)t - c->middle);
            weight += weight_of(c, t, k, &sum) * power_of(line);
            total += sum * conjf(line);
        }
        const cplx departure = total / weight - 1;
        c->gain[t] = 1 + departure * shrinkage(power_of(departure), 1 / weight);
    }
}

/* A cell's squared error, and the share of one cell's noise that it holds once the fit has taken its part. */
static float error_of(const channel *c, int t, int k, float *freedom)
{
    const int cell = t * c->carriers + k;
    const cplx line = channel_at(c, t, k);
    const float weight = weight_of(c, t, k, &(cplx){0});
    *freedom = weight > 0 ? fmaxf(1 - weight * power_of(c->gain[t]) * c->response_variance[k], 0) : 0;
    return weight > 0
               ? power_of(c->heard[cell] - line * c->sent[cell]) + power_of(line) * c->sent_variance[cell]
               : 0;
}

/* Returns the usual noise. */
static float estimate_noise(const double *errors, const double *freedoms, int count, float *noise)
{
    float values[OFDM_MOST_CARRIERS], mean_log = 0;
    for (int k = 0; k < count; k++) {
        int from = k, to = k + 1;
        for (; freedoms[to] - freedoms[from] < ENOUGH_VALUES && to - from < count;
             to = min_int(to + 1, count))
            from = max_int(from - 1, 0);
        values[k] = (float)(freedoms[to] - freedoms[from]) + 1e-3F;
        noise[k] = logf(fmaxf((float)(errors[to] - errors[from]) / values[k], LEAST_NOISE));
        mean_log += (noise[k] + 0.5F / fmaxf(values[k], 1)) / (float)count;
    }
    for (int k = 0; k < count; k++) {
        const float departure = noise[k] - mean_log;
        noise[k] =
            expf(mean_log + departure * shrinkage(departure * departure, CARRIER_LOG_VARIANCE / values[k]));
    }
    return expf(mean_log);
}

static void fit_noise(channel *c)
{
    float errors[OFDM_MOST_CELLS], freedoms[OFDM_MOST_CELLS], noise[OFDM_MOST_CARRIERS];
    double error_sums[OFDM_MOST_CARRIERS + 1] = {0}, freedom_sums[OFDM_MOST_CARRIERS + 1] = {0};
    for (int k = 0; k < c->carriers; k++) {
        error_sums[k + 1] = error_sums[k];
        freedom_sums[k + 1] = freedom_sums[k];
        for (int t = 0, cell = k; t < c->symbols; t++, cell += c->carriers) {
            errors[cell] = error_of(c, t, k, &freedoms[cell]);
            error_sums[k + 1] += errors[cell] / c->symbol_noise[t];
            freedom_sums[k + 1] += freedoms[cell];
        }
    }
    const float usual = estimate_noise(error_sums, freedom_sums, c->carriers, noise);
    float ratios[OFDM_MOST_SYMBOLS], values[OFDM_MOST_SYMBOLS], scratch[OFDM_MOST_SYMBOLS];
    for (int t = 0; t < c->symbols; t++) {
        ratios[t] = values[t] = 1;
        for (int k = 0; k < c->carriers; k++) {
            ratios[t] += errors[t * c->carriers + k] / noise[k];
            values[t] += freedoms[t * c->carriers + k];
        }
        scratch[t] = ratios[t] /= values[t];
    }
    /* A few bad symbols raise the mean for all; the median is what the good ones have. */
    const float middle = median(scratch, c->symbols), scale = middle < FEW_BAD_SYMBOLS ? middle : 1;
    for (int t = 0; t < c->symbols; t++) {
        const float departure = logf(fmaxf(ratios[t] / scale, 1));
        c->symbol_noise[t] =
            fmaxf(expf(departure * shrinkage(departure * departure, SYMBOL_LOG_VARIANCE / values[t])),
                  1 + BLANKED_NOISE * c->blanked[t] / (usual * scale));
    }
    for (int k = 0; k < c->carriers; k++)
        c->noise[k] = fmaxf(noise[k] * scale, LEAST_NOISE);
}

void channel_fit(channel *c, frame_sync *s)
{
    fit_response(c, false);
    fit_rotation(c, s);
    fit_response(c, true);
    fit_gains(c);
    fit_noise(c);
}
