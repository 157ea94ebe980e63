/* Brings a picture's colours to sRGB, through Little CMS. */
#ifndef HOST_IMAGE_COLOUR_H
#define HOST_IMAGE_COLOUR_H

#include "codec/base.h"

typedef struct colour_transform colour_transform;

/* These give NULL where there is nothing to do: for sRGB, and for a profile that is damaged or does not suit
 * the pixels. With `ink` those are CMYK, 0 for full ink; else RGBA. */
colour_transform *colour_of_profile(const void *profile, size_t size, bool ink);
/* x and y of white, red, green and blue, with the curve of sRGB. */
colour_transform *colour_of_primaries(const double xy[8]);
/* Four bytes a pixel, in place. The fourth stays as it is. */
void colour_apply(const colour_transform *t, uint8_t *pixels, int count);
void colour_destroy(colour_transform *t);

#endif
