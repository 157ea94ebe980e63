/* What earlier bursts have taught about the path's impulse response: the prior of the channel estimate.
 *
 * Model: in one burst the response is a sum over delays (taps) d and shapes in time b, which are level, slope
 * and bend. Each such weight is  h[b][d] = lasting[b][d] + passing[b][d],  both Gaussian. The lasting part
 * stays from burst to burst, as a room's echoes do. The passing part is new each time, as the paths of short
 * wave are. Neither's power against delay is known beforehand: both are estimated from what is heard
 * (empirical Bayes), and count only where they stand out from the noise. */
#ifndef LINE_ANY_PROFILE_H
#define LINE_ANY_PROFILE_H

#include "line/any/burst.h"

enum { TAPS = ANY_BODY / 2 /* a quarter of a millisecond each, and circular */, SHAPES = 3 };

/* A Gaussian for each weight. */
typedef struct {
    cplx mean[SHAPES][TAPS];
    float variance[SHAPES][TAPS];
} tap_prior;

/* One burst's measurement of the weights, each with an error of that variance. */
typedef struct {
    cplx taps[SHAPES][TAPS];
    float variance;
} tap_measurement;

/* Starts zeroed. All are sums over bursts, with the older counting for less. */
typedef struct {
    int bursts;
    cplx sum[SHAPES][TAPS];        /* of measurements, each over its variance about the lasting part */
    float precision[SHAPES][TAPS]; /* of one over those variances */
    float innovation[SHAPES][TAPS], innovation_weight[SHAPES][TAPS]; /* their ratio is the passing power */
} delay_profile;

/* The prior for the next burst. Before any is known, it is that of an ordinary room, with this power. */
void profile_predict(const delay_profile *p, float power, tap_prior *prior);
/* The same once the burst has been measured, which tells where its power is. Its mean still comes only from
 * the earlier bursts. `learnt` gets the profile with that burst added. */
void profile_update(const delay_profile *p, const tap_measurement *m, float power, tap_prior *prior,
                    delay_profile *learnt);

#endif
