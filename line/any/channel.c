#include "line/any/channel.h"

#include "line/qam.h"

/* These were tuned one at a time, for the most information in the LLRs over the paths of docs/performance.md.
 * Halving or doubling any one of them changes that by about 1 % or less. */
enum {
    PILOT_PASSES = 2,
    DATA_PASSES = 4,
    /* Carriers either way over which noise is averaged: */
    BROAD_REACH = 14,
    FINE_REACH = 1,
    CARRIER_REACH = 2,
    LOCAL_REACH = 30,
    /* It takes the evidence of this many cells to move a noise factor half way from 1: */
    FINE_CAUTION = 24,
    SYMBOL_CAUTION = 12,
    CARRIER_CAUTION = 20,
    LOCAL_CAUTION = 20,
};
#define KEPT 0.85F        /* of what is known of noise and gain, from one burst to the next */
#define LEAST_NOISE 0.01F /* of the mean power: 16-QAM needs no more, and the fit stays well conditioned */
#define QPSK_HALF_TRUST_SNR 1.0F
#define QAM16_HALF_TRUST_SNR 2.5F
#define FIRST_GAIN_VARIANCE 0.005F
#define LOSS_GAIN_VARIANCE 0.3F /* of a symbol whose extra noise is as strong as its signal */
#define LEVEL_FOLLOWED 0.8F /* the share of a change in the whole burst's level that is put down to gain */
#define MOST_LEVERAGE 2.0F

typedef struct {
    const burst_cells *cells;
    const channel_memory *memory;
    channel_estimate *out;
    float power;
    tap_prior prior;
    response_fit fit;
    cplx gain[ANY_SYMBOLS], expected_gain;
    float gain_variance[ANY_SYMBOLS], symbol_factor[ANY_SYMBOLS], lasting_noise[ANY_CARRIERS];
    /* What each cell says of its channel and of its squared error, and how much information that is, against
     * a pilot's: */
    cplx measured[ANY_CELLS];
    float channel_information[ANY_CELLS], error[ANY_CELLS], noise_information[ANY_CELLS];
} fitting;

/* Sums over the carriers within `reach`, with a triangular window. */
static void smooth(const float *in, int reach, float *out)
{
    memset(out, 0, ANY_CARRIERS * sizeof *out);
    for (int i = -reach; i <= reach; i++) {
        const float window = 1 - fabsf((float)i) / (float)(reach + 1);
        for (int k = max_int(0, -i); k < min_int(ANY_CARRIERS, ANY_CARRIERS - i); k++)
            out[k] += window * in[k + i];
    }
}

/* The mean of some squared errors over their expected size, pulled towards 1 as by `caution` cells. */
static float noise_factor(float ratio_sum, float weight, float caution)
{
    return (ratio_sum + caution) / (weight + caution);
}

void channel_expected_noise(const channel_memory *memory, float power, float noise[ANY_CARRIERS])
{
    float sum[2][ANY_CARRIERS], weight[2][ANY_CARRIERS];
    for (int i = 0; i < 2; i++) {
        smooth(memory->noise_sum, i ? FINE_REACH : BROAD_REACH, sum[i]);
        smooth(memory->noise_weight, i ? FINE_REACH : BROAD_REACH, weight[i]);
    }
    for (int k = 0; k < ANY_CARRIERS; k++) {
        const float broad = fmaxf((sum[0][k] + 1e-3F * power) / (weight[0][k] + 3e-3F), LEAST_NOISE * power);
        noise[k] = broad * noise_factor(sum[1][k] / broad, weight[1][k], FINE_CAUTION);
    }
}

static void measure(fitting *f, bool with_data)
{
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const cplx heard = f->cells->heard[cell], pilot = f->cells->pilots[cell],
                   channel = f->out->channel[cell];
        const int bits = f->cells->bits[cell];
        f->channel_information[cell] = f->noise_information[cell] = pilot != 0 ? 1.0F : 0.0F;
        f->measured[cell] = heard * conjf(pilot);
        f->error[cell] = power_of(heard - channel * pilot);
        if (pilot != 0 || !bits || !with_data)
            continue;
        const float snr = snr_at(f->out, cell);
        const soft_decision d = demap_soft(matched_at(f->cells, f->out, cell), snr, bits);
        const cplx correlation = heard * conjf(d.mean);
        const float error =
            power_of(heard) - 2 * crealf(correlation * conjf(channel)) + power_of(channel) * d.power;
        /* At a low SNR a data cell shows little but its power, which cannot tell signal from noise. */
        const float edge = bits == 2 ? QPSK_HALF_TRUST_SNR : QAM16_HALF_TRUST_SNR,
                    trust = snr * snr / (snr * snr + edge * edge);
        f->measured[cell] = channel + (correlation - channel * d.power) / d.information;
        f->channel_information[cell] = d.information * trust;
        /* An unsure cell is always near some point, so its error says little about the noise. */
        f->error[cell] = fmaxf(error, 0);
        f->noise_information[cell] = d.information * d.information;
    }
}

static void fit_noise(fitting *f)
{
    float *noise = f->out->noise, ratios[ANY_CELLS], sum[ANY_CARRIERS], weight[ANY_CARRIERS];
    float by_carrier[2][ANY_CARRIERS] = {0};
    for (int t = 0, row = 0; t < ANY_SYMBOLS; t++, row += ANY_CARRIERS) {
        const float usual = expf(f->memory->symbol_noise[t]);
        float total = 0, count = 0;
        for (int k = 0; k < ANY_CARRIERS; k++) {
            total += ratios[row + k] =
                f->noise_information[row + k] * f->error[row + k] / (usual * f->lasting_noise[k]);
            count += f->noise_information[row + k];
        }
        const float factor = noise_factor(total, count, SYMBOL_CAUTION);
        f->symbol_factor[t] = usual * factor;
        for (int k = 0; k < ANY_CARRIERS; k++) {
            by_carrier[0][k] += ratios[row + k] /= factor;
            by_carrier[1][k] += f->noise_information[row + k];
        }
    }
    smooth(by_carrier[0], CARRIER_REACH, sum);
    smooth(by_carrier[1], CARRIER_REACH, weight);
    for (int k = 0; k < ANY_CARRIERS; k++)
        by_carrier[0][k] = noise_factor(sum[k], weight[k], CARRIER_CAUTION);
    for (int t = 0, row = 0; t < ANY_SYMBOLS; t++, row += ANY_CARRIERS) {
        for (int k = 0; k < ANY_CARRIERS; k++)
            ratios[row + k] /= by_carrier[0][k];
        smooth(ratios + row, LOCAL_REACH, sum);
        smooth(f->noise_information + row, LOCAL_REACH, weight);
        for (int k = 0; k < ANY_CARRIERS; k++)
            noise[row + k] = fmaxf(f->lasting_noise[k] * f->symbol_factor[t] * by_carrier[0][k] *
                                       noise_factor(sum[k], weight[k], LOCAL_CAUTION),
                                   LEAST_NOISE * f->power);
    }
}

/* The LS gain of a symbol against what is expected, less 1, and one over that estimate's variance. */
static cplx gain_misfit(const fitting *f, int t, float *precision, float *excess)
{
    cplx correlation = 0;
    float signal = 1e-9F, usual = 0;
    *precision = 1e-6F;
    for (int k = 0, cell = t * ANY_CARRIERS; k < ANY_CARRIERS; k++, cell++) {
        const float weight = f->channel_information[cell] / f->out->noise[cell];
        const cplx expected = f->expected_gain * f->fit.response[cell];
        correlation += weight * (f->measured[cell] - expected) * conjf(expected);
        *precision += weight * power_of(expected);
        signal += power_of(expected);
        usual += f->lasting_noise[k];
    }
    *excess = fminf(usual * fmaxf(f->symbol_factor[t] - 1, 0) / signal, 2);
    return correlation / *precision;
}

/* A symbol that is much noisier than usual has probably lost part of its signal too. */
static void fit_gains(fitting *f)
{
    channel_memory *learnt = &f->out->learnt;
    float spread[2];
    for (int i = 0; i < 2; i++) {
        spread[i] =
            (f->memory->gain_spread[i] + FIRST_GAIN_VARIANCE) / (f->memory->gain_spread_weight[i] + 1);
        learnt->gain_spread[i] = KEPT * f->memory->gain_spread[i];
        learnt->gain_spread_weight[i] = KEPT * f->memory->gain_spread_weight[i];
    }
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        float precision, excess, moves[2];
        const cplx misfit = gain_misfit(f, t, &precision, &excess);
        f->gain_variance[t] = 0;
        for (int i = 0; i < 2; i++) {
            const float variance = spread[i] + (i ? 0 : LOSS_GAIN_VARIANCE * excess * excess);
            const float share = 2 * precision * variance / (1 + 2 * precision * variance);
            moves[i] = share * (i ? cimagf(misfit) : crealf(misfit));
            f->gain_variance[t] += variance * (1 - share) * power_of(f->expected_gain);
            learnt->gain_spread[i] += moves[i] * moves[i] * spread[i] / variance;
            learnt->gain_spread_weight[i] += share;
        }
        f->gain[t] = f->expected_gain * cplx_of(1 + moves[0], moves[1]);
    }
}

static void fit_channel(fitting *f, const tap_transforms *transforms)
{
    cplx measured[ANY_CELLS];
    float weights[ANY_CELLS];
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const cplx gain = f->gain[cell / ANY_CARRIERS];
        measured[cell] = f->measured[cell] * conjf(gain) / (power_of(gain) + 1e-6F);
        weights[cell] = f->channel_information[cell] * power_of(gain) / f->out->noise[cell];
    }
    response_solve(transforms, &f->prior, measured, weights, &f->fit);
    fit_gains(f);
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const int t = cell / ANY_CARRIERS;
        const cplx fitted = f->gain[t] * f->fit.response[cell];
        const float variance = power_of(f->gain[t]) * f->fit.variance[cell] +
                               f->gain_variance[t] * power_of(f->fit.response[cell]);
        const float leverage =
            fminf(f->channel_information[cell] * variance / f->out->noise[cell], MOST_LEVERAGE);
        f->out->channel[cell] = fitted - leverage * (f->measured[cell] - fitted);
    }
    profile_update(&f->memory->profile, &f->fit.measurement, f->power, &f->prior, &f->out->learnt.profile);
}

/* Each burst has an angle of its own, and a level that a gain control may have changed. Both are taken
 * against the lasting response, and the level only as far as that is the whole of it. */
static void start_gains(fitting *f, const tap_transforms *transforms)
{
    cplx lasting[ANY_CARRIERS], correlation = 1e-9F;
    float energy = 1e-9F, known = 0, unknown = 1e-9F;
    taps_to_carriers(transforms, f->prior.mean[0], lasting);
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const int k = cell % ANY_CARRIERS;
        const float weight = f->channel_information[cell] / f->lasting_noise[k];
        correlation += weight * f->measured[cell] * conjf(lasting[k]);
        energy += weight * power_of(lasting[k]);
        f->out->noise[cell] = f->lasting_noise[k];
    }
    for (int d = 0; d < TAPS; d++) {
        known += power_of(f->prior.mean[0][d]);
        unknown += f->prior.variance[0][d];
    }
    const float share = known / (known + unknown), size = sqrtf(power_of(correlation)) + 1e-18F;
    const float level = clampf(1 + LEVEL_FOLLOWED * share * share * (size / energy - 1), 0.1F, 10);
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        f->gain[t] = f->expected_gain = level * correlation / size;
        f->symbol_factor[t] = 1;
    }
}

/* The median symbol sets the scale, so that a lost packet is not remembered as noise. */
static void learn_noise(const fitting *f)
{
    const channel_memory *m = f->memory;
    channel_memory *learnt = &f->out->learnt;
    float factors[ANY_SYMBOLS];
    memcpy(factors, f->symbol_factor, sizeof factors);
    const float usual_factor = median(factors, ANY_SYMBOLS);
    for (int k = 0; k < ANY_CARRIERS; k++) {
        float sum = 0, weight = 0;
        for (int t = 0, cell = k; t < ANY_SYMBOLS; t++, cell += ANY_CARRIERS) {
            sum += f->noise_information[cell] * f->error[cell] * usual_factor / f->symbol_factor[t];
            weight += f->noise_information[cell];
        }
        learnt->noise_sum[k] = KEPT * m->noise_sum[k] + sum;
        learnt->noise_weight[k] = KEPT * m->noise_weight[k] + weight;
    }
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        const float noise = logf(f->symbol_factor[t] / usual_factor);
        learnt->symbol_noise[t] = m->symbol_noise[t] + (1 - KEPT) * clampf(noise - m->symbol_noise[t], -1, 1);
    }
}

void channel_estimate_burst(const tap_transforms *transforms, const channel_memory *memory,
                            const burst_cells *cells, channel_estimate *estimate)
{
    fitting f = {.cells = cells, .memory = memory, .out = estimate, .power = mean_power(cells->heard)};
    memset(estimate, 0, sizeof *estimate);
    channel_expected_noise(memory, f.power, f.lasting_noise);
    profile_predict(&memory->profile, f.power, &f.prior);
    measure(&f, false);
    start_gains(&f, transforms);
    for (int pass = 0; pass < PILOT_PASSES + DATA_PASSES; pass++) {
        fit_channel(&f, transforms);
        measure(&f, pass >= PILOT_PASSES - 1);
        fit_noise(&f);
    }
    learn_noise(&f);
}
