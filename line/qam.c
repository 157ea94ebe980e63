#include "line/qam.h"

/* The likelihoods of one axis's levels in 16-QAM: inner and outer, on the side that was heard and on the
 * other. */
typedef struct {
    float inner, outer, far_inner, far_outer;
} levels;

static levels weigh(float matched, float snr)
{
    const float step = fminf(4 * QAM16_LEVEL * fabsf(matched), 1e6F);
    const float outer = expf(clampf(step - 8 * QAM16_LEVEL * QAM16_LEVEL * snr, -20, 20));
    const float far = expf(-fminf(step, 20));
    return (levels){.inner = 1, .outer = outer, .far_inner = far, .far_outer = outer * far * far * far};
}

static float axis_mean(float matched, float snr, int bits, float *power)
{
    if (bits == 2) {
        const float far = expf(-fminf(4 * QPSK_LEVEL * fabsf(matched), 20));
        *power += QPSK_LEVEL * QPSK_LEVEL;
        return copysignf(QPSK_LEVEL * (1 - far) / (1 + far), matched);
    }
    const levels l = weigh(matched, snr);
    const float inner = l.inner + l.far_inner, outer = l.outer + l.far_outer;
    *power += QAM16_LEVEL * QAM16_LEVEL * (inner + 9 * outer) / (inner + outer);
    return copysignf(QAM16_LEVEL * (l.inner - l.far_inner + 3 * (l.outer - l.far_outer)) / (inner + outer),
                     matched);
}

soft_decision demap_soft(cplx matched, float snr, int bits)
{
    /* These values were found by Monte Carlo integration, at SNRs of 1/4, 1/2, 1, 2 and so on, for QPSK and
     * for 16-QAM. */
    static const float by_octave[2][10] = {
        {0.17F, 0.28F, 0.42F, 0.60F, 0.82F, 0.97F, 1, 1, 1, 1},
        {0.17F, 0.25F, 0.33F, 0.36F, 0.36F, 0.37F, 0.57F, 0.87F, 0.99F, 1}};
    const float octave = clampf(log2f(4 * snr + 1e-9F), 0, COUNT(by_octave[0]) - 1.001F);
    const float *nearest = by_octave[bits == 4] + (int)octave;
    soft_decision d = {.information = nearest[0] + (octave - floorf(octave)) * (nearest[1] - nearest[0])};
    const float real = axis_mean(crealf(matched), snr, bits, &d.power);
    d.mean = cplx_of(real, axis_mean(cimagf(matched), snr, bits, &d.power));
    return d;
}

void demap_llrs(cplx matched, float snr, int bits, float *llrs)
{
    for (int axis = 0; axis < 2; axis++) {
        const float heard = axis ? cimagf(matched) : crealf(matched);
        if (bits == 2) {
            llrs[axis] = 4 * QPSK_LEVEL * heard;
            continue;
        }
        const levels l = weigh(heard, snr);
        llrs[axis] = copysignf(logf((l.inner + l.outer) / (l.far_inner + l.far_outer)), heard);
        llrs[2 + axis] = logf((l.inner + l.far_inner) / (l.outer + l.far_outer));
    }
}

float llr_information(float llr)
{
    const float odds = expf(-fabsf(llr));
    return 1 - log2f(1 + odds) - fabsf(llr) * odds / (1 + odds) / (float)M_LN2;
}
