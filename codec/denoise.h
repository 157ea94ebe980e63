/* Takes the noise out of a picture that was scanned line by line.
 *
 * It shrinks the cosine transforms of overlapping 8x8 blocks. Noise differs from row to row and pictures
 * mostly do not, so the finest vertical detail tells how much noise each horizontal frequency has in each
 * band of rows. */
#ifndef CODEC_DENOISE_H
#define CODEC_DENOISE_H

#include "codec/base.h"

/* `most_noise` bounds the deviation of the noise in each row, so that a clean picture keeps its grain. If
 * memory is short, the plane stays as it is. */
void denoise(float *plane, int width, int height, const float *most_noise);

#endif
