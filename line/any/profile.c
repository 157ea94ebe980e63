#include "line/any/profile.h"

/* These were tuned as those of channel.c were. */
#define LASTING_KEPT 0.88F /* from one burst to the next */
#define PASSING_KEPT 0.9F
#define LEAST_PASSING 0.01F /* of a tap's lasting power */
#define FIRST_PASSING 0.1F  /* the same in the first burst, when nothing is known */
/* The part of the noise that is taken off a lasting power: a mean of many bursts has less than it counts on.
 */
#define NOISE_SHARE 0.7F
#define FIRST_ROOM 0.1F /* of the power, that the first few bursts leave to an ordinary room */
enum { ROOM_BURSTS = 3, WIDTHS = 3 };

/* The standard deviations by which a power must stand out, alone and as a mean of 5 and of 21 taps. Too
 * little for the passing part costs the most, as that is fitted anew in every burst. */
static const float lasting_threshold[WIDTHS] = {3, 1, 0}, passing_threshold[WIDTHS] = {3, 2, 2};
#define MOST_DEVIATIONS 3.0F /* by which a mean may put a tap above its own estimate */

/* Each tap has a power estimate of sums[d] / weights[d], with a deviation of 1 / sqrt(weights[d]). A sharp
 * path shows in one tap, and a weak tail of echoes only in the mean of many: take the most that any width
 * shows. */
static void significant_power(const float *sums, const float *weights, const float *threshold, float *power)
{
    static const int reaches[WIDTHS] = {0, 2, 10};
    enum { MARGIN = 10 };
    float padded[2][TAPS + 2 * MARGIN];
    for (int i = 0; i < TAPS + 2 * MARGIN; i++) {
        padded[0][i] = sums[(i + TAPS - MARGIN) % TAPS];
        padded[1][i] = weights[(i + TAPS - MARGIN) % TAPS];
    }
    memset(power, 0, TAPS * sizeof *power);
    for (int scale = 0; scale < WIDTHS; scale++) {
        float sum[TAPS] = {0}, weight[TAPS] = {0};
        for (int i = MARGIN - reaches[scale]; i <= MARGIN + reaches[scale]; i++)
            for (int d = 0; d < TAPS; d++) {
                sum[d] += padded[0][d + i];
                weight[d] += padded[1][d + i];
            }
        for (int d = 0; d < TAPS; d++) {
            /* Beside a strong path, a wide mean says little about this tap. */
            const float own = (sums[d] + MOST_DEVIATIONS * sqrtf(weights[d])) / (weights[d] + 1e-20F);
            const float significant = (sum[d] - threshold[scale] * sqrtf(weight[d])) / (weight[d] + 1e-20F);
            power[d] = max_float(power[d], min_float(significant, own));
        }
    }
}

static void lasting_power(const delay_profile *p, int b, float *power)
{
    float sums[TAPS], weights[TAPS];
    for (int d = 0; d < TAPS; d++) {
        sums[d] = power_of(p->sum[b][d]) - NOISE_SHARE * p->precision[b][d];
        weights[d] = p->precision[b][d] * p->precision[b][d];
    }
    significant_power(sums, weights, lasting_threshold, power);
}

/* The lasting part's mean and variance, from what `past` measured, with its power taken from `known`. */
static void predict_lasting(const delay_profile *past, const delay_profile *known, int b, tap_prior *prior,
                            float *power)
{
    lasting_power(known, b, power);
    for (int d = 0; d < TAPS; d++) {
        prior->variance[b][d] = power[d] / (1 + power[d] * past->precision[b][d]);
        prior->mean[b][d] = past->sum[b][d] * prior->variance[b][d];
    }
}

static void passing_power(const delay_profile *p, int b, const float *level_power, float *power)
{
    const float least = LEAST_PASSING + FIRST_PASSING / (float)(1 + p->bursts * p->bursts);
    significant_power(p->innovation[b], p->innovation_weight[b], passing_threshold, power);
    for (int d = 0; d < TAPS; d++)
        power[d] += least * level_power[d];
}

static void predict(const delay_profile *past, const delay_profile *known, tap_prior *prior)
{
    float lasting[SHAPES][TAPS], passing[TAPS];
    for (int b = 0; b < SHAPES; b++) {
        predict_lasting(past, known, b, prior, lasting[b]);
        passing_power(known, b, lasting[0], passing);
        for (int d = 0; d < TAPS; d++)
            prior->variance[b][d] += passing[d];
    }
}

/* Half in the direct sound, and half in echoes that die away in 5 ms, or come a little early. */
static void add_ordinary_room(float power, tap_prior *prior)
{
    enum { LATE_TAPS = 20, EARLY_TAPS = 4 }; /* in which they fall by e */
    for (int d = 0; d < TAPS; d++) {
        const float late = d < TAPS / 2 ? (float)d / LATE_TAPS : (float)(TAPS - d) / EARLY_TAPS;
        const float direct = d == 0 ? 0.3F : d == 1 || d == TAPS - 1 ? 0.1F : 0;
        const float variance = power * (direct + 0.5F / (LATE_TAPS + EARLY_TAPS) * expf(-late));
        prior->variance[0][d] += variance;
        prior->variance[1][d] += FIRST_PASSING * variance;
    }
}

void profile_predict(const delay_profile *p, float power, tap_prior *prior)
{
    predict(p, p, prior);
    if (p->bursts < ROOM_BURSTS)
        add_ordinary_room(p->bursts ? FIRST_ROOM * power / (float)p->bursts : power, prior);
}

void profile_update(const delay_profile *p, const tap_measurement *m, float power, tap_prior *prior,
                    delay_profile *learnt)
{
    float lasting[SHAPES][TAPS], passing[TAPS];
    learnt->bursts = p->bursts + 1;
    for (int b = 0; b < SHAPES; b++) {
        predict_lasting(p, p, b, prior, lasting[b]);
        for (int d = 0; d < TAPS; d++) {
            const float expected = m->variance + prior->variance[b][d];
            const float weight = p->bursts ? 1 / (expected * expected) : 0;
            learnt->innovation[b][d] = PASSING_KEPT * p->innovation[b][d] +
                                       weight * (power_of(m->taps[b][d] - prior->mean[b][d]) - expected);
            learnt->innovation_weight[b][d] = PASSING_KEPT * p->innovation_weight[b][d] + weight;
        }
        passing_power(learnt, b, lasting[0], passing);
        for (int d = 0; d < TAPS; d++) {
            const float precision = 1 / (m->variance + passing[d]);
            learnt->sum[b][d] = LASTING_KEPT * p->sum[b][d] + precision * m->taps[b][d];
            learnt->precision[b][d] = LASTING_KEPT * p->precision[b][d] + precision;
        }
    }
    predict(p, learnt, prior);
    if (p->bursts < ROOM_BURSTS)
        add_ordinary_room(FIRST_ROOM * power / (float)learnt->bursts, prior);
}
