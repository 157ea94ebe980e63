/* Fits the path's response during one burst to noisy measurements of it, by Wiener filtering in the delay
 * domain.
 *
 * Model: response[t][k] = the sum over shapes b and taps d of  h[b][d] shape_b(t) exp(-2 pi i k d / TAPS),
 * with k counted from the middle carrier, and a Gaussian prior on h. The likeliest h minimises
 *
 *     sum of weight[t][k] |measured[t][k] - response[t][k]|^2  +  sum of |h - mean|^2 / variance,
 *
 * which is solved by preconditioned conjugate gradients, with FFTs between taps and carriers. */
#ifndef LINE_ANY_RESPONSE_H
#define LINE_ANY_RESPONSE_H

#include "line/any/profile.h"
#include "line/fft.h"

/* Both of size TAPS. */
typedef struct {
    fft *forward, *inverse;
} tap_transforms;

void taps_to_carriers(const tap_transforms *f, const cplx taps[TAPS], cplx carriers[ANY_CARRIERS]);
/* The adjoint of that, not its inverse. */
void carriers_to_taps(const tap_transforms *f, const cplx carriers[ANY_CARRIERS], cplx taps[TAPS]);

typedef struct {
    cplx response[ANY_CELLS];
    float variance[ANY_CELLS];   /* of its error, had that cell itself not been measured */
    tap_measurement measurement; /* what this burst alone says of the taps */
} response_fit;

/* A weight is one over the variance of that measurement's error, or 0. */
void response_solve(const tap_transforms *f, const tap_prior *prior, const cplx measured[ANY_CELLS],
                    const float weights[ANY_CELLS], response_fit *fit);

#endif
