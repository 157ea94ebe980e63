/* Measures the writing on a page: how it is tilted, and how large it is. `marks` has one channel of one bit,
 * in which 0 is ink. */
#ifndef CODEC_PAGE_WRITING_H
#define CODEC_PAGE_WRITING_H

#include "codec/pixels.h"

/* The angle, clockwise, at which the ink gathers most sharply into lines. It is within 15 degrees, and 0 if
 * there are no lines to speak of. */
double writing_tilt_radians(const still_picture *marks);

typedef struct {
    int count;           /* of the joined patches of ink that could be letters */
    double small_height; /* a quarter of them are lower than this, in pixels */
    double stroke_width; /* that of the thinner ones */
} letter_sizes;

bool writing_measure(const still_picture *marks, letter_sizes *sizes, still_error *error);

#endif
