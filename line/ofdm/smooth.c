#include "line/ofdm/smooth.h"

enum { WIDTHS = 6, MOST_TAPS = 4 << (WIDTHS - 1), PAD = MOST_TAPS / 2, JUDGED_OVER = 16 };
/* The prior precision of a slope or a bend, for values of size 1; the level has an eighth of it. */
#define RIDGE 0.3
#define MOST_COST 1000      /* of one carrier, so that a wild value cannot swamp the running sum */
#define UNSEEN_WEIGHT 0.25F /* of the mean weight: what an error counts for where there is no value */

typedef struct {
    cplx fit[OFDM_MOST_CARRIERS];
    float variance[OFDM_MOST_CARRIERS], cost[OFDM_MOST_CARRIERS + 1];
} candidate;
typedef struct {
    float weights[OFDM_MOST_CARRIERS + 2 * PAD], re[OFDM_MOST_CARRIERS + 2 * PAD],
        im[OFDM_MOST_CARRIERS + 2 * PAD];
} padded;

static void fit_parabolas(const padded *in, int count, int taps, candidate *c)
{
    float kernels[5][MOST_TAPS];
    for (int i = 0; i < taps; i++) {
        const float u = (float)(2 * i - taps) / (float)taps;
        for (int power = 0; power < 5; power++)
            kernels[power][i] = power ? kernels[power - 1][i] * u : 1 - u * u;
    }
    for (int k = 0; k < count; k++) {
        const int from = PAD + k - taps / 2;
        double s[5];
        for (int power = 0; power < 5; power++)
            s[power] = dot(kernels[power], in->weights + from, taps);
        const double a = s[0] + RIDGE / 8, b = s[2] + RIDGE + 1e-6 * s[0], d = s[4] + RIDGE + 1e-6 * s[0];
        const double first_row[3] = {b * d - s[3] * s[3], s[2] * s[3] - s[1] * d, s[1] * s[3] - b * s[2]};
        const double determinant = a * first_row[0] + s[1] * first_row[1] + s[2] * first_row[2];
        c->fit[k] = 0;
        for (int power = 0; power < 3; power++)
            c->fit[k] +=
                (float)(first_row[power] / determinant) *
                cplx_of(dot(kernels[power], in->re + from, taps), dot(kernels[power], in->im + from, taps));
        c->variance[k] = (float)fabs(first_row[0] / determinant);
    }
}

void smooth(const cplx *sums, const float *weights, int count, bool maybe_zero, cplx *fit, float *variance)
{
    padded in = {.weights = {0}, .re = {0}, .im = {0}};
    candidate candidates[WIDTHS];
    float mean_weight = 0;
    for (int k = 0; k < count; k++) {
        in.weights[PAD + k] = weights[k];
        in.re[PAD + k] = crealf(sums[k]);
        in.im[PAD + k] = cimagf(sums[k]);
        mean_weight += weights[k] / (float)count;
        candidates[0].variance[k] = maybe_zero ? 0 : 1 / (weights[k] + (float)RIDGE / 8);
        candidates[0].fit[k] = sums[k] * candidates[0].variance[k];
    }
    for (int w = 0; w < WIDTHS; w++) {
        candidate *c = &candidates[w];
        if (w)
            fit_parabolas(&in, count, 4 << w, c);
        c->cost[0] = 0;
        /* The last term is for carriers with no value of their own, where Cp sees no error. */
        for (int k = 0; k < count; k++)
            c->cost[k + 1] =
                c->cost[k] +
                fminf(MOST_COST, power_of(sums[k] - weights[k] * c->fit[k]) / (weights[k] + 1e-9F) +
                                     c->variance[k] * (2 * weights[k] + UNSEEN_WEIGHT * mean_weight));
    }
    for (int k = 0; k < count; k++) {
        float costs[WIDTHS], least = INFINITY, total = 0;
        for (int w = 0; w < WIDTHS; w++) {
            costs[w] = candidates[w].cost[min_int(k + JUDGED_OVER, count)] -
                       candidates[w].cost[max_int(k - JUDGED_OVER, 0)];
            least = fminf(least, costs[w]);
        }
        fit[k] = 0;
        variance[k] = 0;
        for (int w = 0; w < WIDTHS; w++) {
            const float share = expf(fmaxf((least - costs[w]) / 2, -30));
            fit[k] += share * candidates[w].fit[k];
            variance[k] += share * candidates[w].variance[k];
            total += share;
        }
        fit[k] /= total;
        variance[k] /= total;
    }
}
