/* A square of 64x64 values, as the sketch has: its cosine transform, and its recovery from noisy weights. */
#ifndef CODEC_PICTURE_SQUARE_H
#define CODEC_PICTURE_SQUARE_H

#include "codec/base.h"

enum { SQUARE_SIDE = 64, SQUARE_AREA = SQUARE_SIDE * SQUARE_SIDE };

/* The orthonormal DCT-II, or its inverse. */
void square_transform(float square[SQUARE_AREA], bool inverse);

/* What was heard of each cosine's weight: its value times its precision, and that precision, which is one
 * over the noise's variance, or 0 if it was not heard. */
typedef struct {
    float weighted[SQUARE_AREA], precision[SQUARE_AREA];
} square_evidence;

/* Improves a guess at the weights, in some milliseconds.
 *
 * Model: a picture is even areas with edges between them, so the sizes of its steps from pixel to pixel have
 * an exponential distribution, whose mean is `usual_step`. The likeliest picture then has the least sum of
 * misfit and total variation. That gives sharper edges and less ripple than taking each weight alone. It is
 * approached by proximal gradient descent. */
void square_restore_edges(const square_evidence *heard, float usual_step, float weights[SQUARE_AREA]);

#endif
