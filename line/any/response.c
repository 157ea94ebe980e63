#include "line/any/response.h"

enum {
    MIDDLE = ANY_CARRIERS / 2,
    UNKNOWNS = SHAPES * TAPS,
    BAND = 4 /* carriers that share an error variance */
};
enum { ITERATIONS = 12 }; /* 20 gain nothing on the test paths, and 4 lose 2 % */

/* Legendre's polynomials on ten points, each with a mean square of 1. */
static float shape_at(int b, int t)
{
    const float x = (float)t - (ANY_SYMBOLS - 1) / 2.0F;
    return b == 0 ? 1 : b == 1 ? x / 2.8723F : (x * x - 8.25F) / 7.2664F;
}

void taps_to_carriers(const tap_transforms *f, const cplx taps[TAPS], cplx carriers[ANY_CARRIERS])
{
    cplx bins[TAPS];
    fft_run(f->forward, taps, bins);
    memcpy(carriers, bins + TAPS - MIDDLE, MIDDLE * sizeof *bins);
    memcpy(carriers + MIDDLE, bins, (ANY_CARRIERS - MIDDLE) * sizeof *bins);
}

void carriers_to_taps(const tap_transforms *f, const cplx carriers[ANY_CARRIERS], cplx taps[TAPS])
{
    cplx bins[TAPS] = {0};
    memcpy(bins + TAPS - MIDDLE, carriers, MIDDLE * sizeof *bins);
    memcpy(bins, carriers + MIDDLE, (ANY_CARRIERS - MIDDLE) * sizeof *bins);
    fft_run(f->inverse, bins, taps);
}

/* The measurements, summed over time. */
typedef struct {
    const tap_transforms *transforms;
    float gram[SHAPES][SHAPES][ANY_CARRIERS]; /* of weight x shape x shape */
    cplx projection[SHAPES][ANY_CARRIERS];    /* of weight x shape x measurement */
    float total_weight;
} normal_equations;

static void gather(normal_equations *e, const cplx *measured, const float *weights)
{
    for (int t = 0; t < ANY_SYMBOLS; t++)
        for (int b = 0; b < SHAPES; b++) {
            const float *w = weights + t * ANY_CARRIERS, shape = shape_at(b, t);
            for (int k = 0; k < ANY_CARRIERS; k++)
                e->projection[b][k] += shape * w[k] * measured[t * ANY_CARRIERS + k];
            for (int other = 0; other < SHAPES; other++)
                for (int k = 0; k < ANY_CARRIERS; k++)
                    e->gram[b][other][k] += shape * shape_at(other, t) * w[k];
        }
    for (int k = 0; k < ANY_CARRIERS; k++)
        e->total_weight += e->gram[0][0][k];
}

/* How the misfit pulls on each tap: towards the measurements, or with `share` 0 towards nothing. */
static void gradient(const normal_equations *e, const cplx *taps, float share, cplx *pull)
{
    cplx carriers[SHAPES][ANY_CARRIERS], misfit[ANY_CARRIERS];
    for (int b = 0; b < SHAPES; b++)
        taps_to_carriers(e->transforms, taps + b * TAPS, carriers[b]);
    for (int b = 0; b < SHAPES; b++) {
        for (int k = 0; k < ANY_CARRIERS; k++) {
            misfit[k] = share * e->projection[b][k];
            for (int other = 0; other < SHAPES; other++)
                misfit[k] -= e->gram[b][other][k] * carriers[other][k];
        }
        carriers_to_taps(e->transforms, misfit, pull + b * TAPS);
    }
}

static float inner(const cplx *a, const cplx *b)
{
    return dot((const float *)a, (const float *)b, 2 * UNKNOWNS);
}

/* The unknowns are scaled by each tap's posterior deviation, which makes the system's diagonal 1. */
static void conjugate_gradients(const normal_equations *e, const float *variance, cplx *taps)
{
    cplx residual[UNKNOWNS], direction[UNKNOWNS], step[UNKNOWNS], bent[UNKNOWNS];
    float scale[UNKNOWNS], prior_share[UNKNOWNS];
    gradient(e, taps, 1, residual);
    for (int i = 0; i < UNKNOWNS; i++) {
        prior_share[i] = 1 / (1 + variance[i] * e->total_weight);
        scale[i] = sqrtf(variance[i] * prior_share[i]);
        direction[i] = residual[i] *= scale[i];
    }
    float size = inner(residual, residual);
    for (int n = 0; n < ITERATIONS && size > 1; n++) { /* 1 is one tap's own uncertainty */
        for (int i = 0; i < UNKNOWNS; i++)
            step[i] = scale[i] * direction[i];
        gradient(e, step, 0, bent);
        for (int i = 0; i < UNKNOWNS; i++)
            bent[i] = prior_share[i] * direction[i] - scale[i] * bent[i];
        const float length = size / fmaxf(inner(direction, bent), 1e-6F * size), before = size;
        for (int i = 0; i < UNKNOWNS; i++) {
            taps[i] += length * step[i];
            residual[i] -= length * bent[i];
        }
        size = inner(residual, residual);
        for (int i = 0; i < UNKNOWNS; i++)
            direction[i] = residual[i] + size / before * direction[i];
    }
}

/* Estimates the error as if the whole band were measured as well as this part of it. A cell tells less where
 * the rest leave much unknown, which is allowed for with the variances of the round before. Returns the
 * weights so reduced. */
static float error_variances(const tap_prior *prior, const float *weights, float *variance)
{
    enum { BANDS = ANY_CARRIERS / BAND, REACH = 2 };
    float bands[BANDS] = {0}, total = 0;
    for (int cell = 0; cell < ANY_CELLS; cell++)
        bands[cell % ANY_CARRIERS / BAND] += weights[cell] / (1 + weights[cell] * variance[cell]);
    for (int band = 0; band < BANDS; band++) {
        const int from = max_int(band - REACH, 0), to = min_int(band + REACH + 1, BANDS);
        float weight = 0, of_shape[SHAPES];
        total += bands[band];
        for (int i = from; i < to; i++)
            weight += bands[i] * BANDS / (float)(to - from);
        for (int b = 0; b < SHAPES; b++) {
            quad sum = {0};
            for (int d = 0; d < TAPS; d += 4)
                sum += quad_load(prior->variance[b] + d) / (1 + quad_load(prior->variance[b] + d) * weight);
            of_shape[b] = quad_sum(sum);
        }
        for (int t = 0; t < ANY_SYMBOLS; t++) {
            float sum = 0;
            for (int b = 0; b < SHAPES; b++)
                sum += of_shape[b] * shape_at(b, t) * shape_at(b, t);
            for (int k = band * BAND; k < (band + 1) * BAND; k++)
                variance[t * ANY_CARRIERS + k] = sum;
        }
    }
    return total;
}

void response_solve(const tap_transforms *f, const tap_prior *prior, const cplx measured[ANY_CELLS],
                    const float weights[ANY_CELLS], response_fit *fit)
{
    normal_equations e = {.transforms = f};
    cplx taps[UNKNOWNS], pull[UNKNOWNS], carriers[ANY_CARRIERS];
    gather(&e, measured, weights);
    memcpy(taps, prior->mean, sizeof taps);
    conjugate_gradients(&e, (const float *)prior->variance, taps);
    memset(fit, 0, sizeof *fit);
    for (int b = 0; b < SHAPES; b++) {
        taps_to_carriers(f, taps + b * TAPS, carriers);
        for (int t = 0; t < ANY_SYMBOLS; t++)
            for (int k = 0; k < ANY_CARRIERS; k++)
                fit->response[t * ANY_CARRIERS + k] += shape_at(b, t) * carriers[k];
    }
    error_variances(prior, weights, fit->variance);
    fit->measurement.variance = 1 / (error_variances(prior, weights, fit->variance) + 1e-6F);
    /* Adding back what the prior took off gives an unbiased measurement, as in approximate message passing.
     */
    gradient(&e, taps, 1, pull);
    for (int i = 0; i < UNKNOWNS; i++)
        fit->measurement.taps[i / TAPS][i % TAPS] = taps[i] + pull[i] * fit->measurement.variance;
}
