/* The sync detector of `any`: finds bursts at any time, and up to 200 Hz off tune.
 *
 * Each sync cell times the conjugate of the one before it on the same carrier cancels the path's response,
 * whatever its echoes (differential detection). That leaves a known sign, and one angle, 2 pi x offset x the
 * symbol's time, that all 52 such products share. Only their angles are used, so a tone or a tilt cannot
 * drown the rest. Their sum is taken for every 13 ms and every half carrier, and added to that of one period
 * earlier: a strong signal stands out in one burst, and a weak one after a few. */
#ifndef LINE_ANY_DETECTOR_H
#define LINE_ANY_DETECTOR_H

#include "line/any/burst.h"

enum { ANY_CENTRE_HZ = 1850 }; /* of the baseband, which is at half the line's rate */

typedef struct {
    double time; /* at which the first symbol's guard ends, in samples of the line, give or take 15 ms */
    double offset_hz;
    float strength; /* the sum's power over what noise gives: noise passes x once in e^x tries */
} any_detection;

typedef struct any_detector any_detector;

any_detector *any_detector_create(still_error *error);
/* Takes the baseband sample of this time. True if a burst has just been found. */
bool any_detect(any_detector *d, cplx sample, int64_t time, any_detection *found);
void any_detector_destroy(any_detector *d);

#endif
