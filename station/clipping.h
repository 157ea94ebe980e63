/* Tells sound that has been clipped from sound that only reaches full scale.
 *
 * Clipping heaps samples up at the rail. A clean wave that just touches it has about nine times as many on
 * the shoulder below (0.9 to 0.999) as at the rail, so a fifth of those are taken off the count. A steady
 * tone may be sampled at its peaks alone; it is known by x[n-1] + x[n+1] = 2 cos(w) x[n], which clipping
 * spoils. */
#ifndef STATION_CLIPPING_H
#define STATION_CLIPPING_H

#include "codec/base.h"

#define CLIPPED_SHARE 0.001 /* of the samples, from which it is worth telling */

/* About how many samples of a block were clipped. It may be below 0, and is to be summed over blocks. */
long clipped_samples(const float *frames, size_t count, int channels);

#endif
