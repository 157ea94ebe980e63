/* QPSK and 16-QAM: bits to a cell's value, and a heard cell to soft decisions and LLRs.
 *
 * Model: heard = channel x sent + Gaussian noise. With  matched = heard x conj(channel) / noise  and
 * snr = |channel|^2 / noise,  the two axes are independent, and a level x on one has the log-likelihood
 * 2 x matched - snr x^2. */
#ifndef LINE_QAM_H
#define LINE_QAM_H

#include "line/dsp.h"

#define QPSK_LEVEL 0.70710678F  /* on each axis, for a power of 1 */
#define QAM16_LEVEL 0.31622777F /* the inner one; the outer is three times it */

static inline float bit_sign(unsigned bits, int which)
{
    return bits >> which & 1 ? -1.0F : 1.0F;
}

static inline cplx qpsk_of(unsigned bits)
{
    return cplx_of(QPSK_LEVEL * bit_sign(bits, 0), QPSK_LEVEL * bit_sign(bits, 1));
}

/* Gray-coded: bits 0 and 1 are the signs, and bits 2 and 3 choose the outer levels. */
static inline cplx qam16_of(unsigned bits)
{
    return cplx_of(QAM16_LEVEL * bit_sign(bits, 0) * (2 - bit_sign(bits, 2)),
                   QAM16_LEVEL * bit_sign(bits, 1) * (2 - bit_sign(bits, 3)));
}

typedef struct {
    cplx mean;         /* of the sent value */
    float power;       /* its mean square */
    float information; /* for measuring the channel, against a pilot's 1: the ratio of their Fisher
                          informations */
} soft_decision;

/* `bits` is 2 for QPSK and 4 for 16-QAM. */
soft_decision demap_soft(cplx matched, float snr, int bits);
/* The log of how much likelier the LLR is if its bit is 0 than if that is random. */
static inline float llr_evidence(float llr)
{
    return logf(2 / (1 + expf(-llr)));
}

/* The information in a bit with this LLR, which is 1 less its entropy. */
float llr_information(float llr);
/* log P(0)/P(1) for each of the cell's bits. */
void demap_llrs(cplx matched, float snr, int bits, float *llrs);

#endif
