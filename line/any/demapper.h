/* What a heard cell says about the value that was sent, given the channel: soft decisions and LLRs.
 *
 * Model: heard = channel x sent + Gaussian noise. With  matched = heard x conj(channel) / noise  and
 * snr = |channel|^2 / noise,  the two axes are independent, and a level x on one has the log-likelihood
 * 2 x matched - snr x^2. */
#ifndef LINE_ANY_DEMAPPER_H
#define LINE_ANY_DEMAPPER_H

#include "line/any/burst.h"

typedef struct {
    cplx mean;         /* of the sent value */
    float power;       /* its mean square */
    float information; /* for measuring the channel, against a pilot's 1: the ratio of their Fisher
                          informations */
} soft_decision;

/* `bits` is 2 for QPSK and 4 for 16-QAM. */
soft_decision demap_soft(cplx matched, float snr, int bits);
/* log P(0)/P(1) for each of the cell's bits. */
void demap_llrs(cplx matched, float snr, int bits, float *llrs);

#endif
