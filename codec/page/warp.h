/* Resamples a grey picture through a perspective transform. */
#ifndef CODEC_PAGE_WARP_H
#define CODEC_PAGE_WARP_H

#include "codec/pixels.h"

typedef struct {
    double x, y;
} point;

/* Clockwise from the top left, in pixels, with (0, 0) at the corner of the first one. */
typedef struct {
    point corners[4];
} quadrilateral;

/* Gives what lies within the quadrilateral, as a rectangle of that size. Each pixel is the mean of its area,
 * and what is outside the picture has the level `outside`. Both pictures have one channel of 8 bits. */
still_picture *picture_warp(const still_picture *from, const quadrilateral *q, int width, int height,
                            uint8_t outside, still_error *error);

#endif
