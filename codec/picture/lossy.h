/* Lossy pictures of a given size in bytes: rate control and scaling, around AV1.
 *
 * There are two ways to spend fewer bytes: a coarser quantizer, and fewer pixels. Past a certain quantizer
 * the second loses less. So both are put on one scale of steps, each of which saves about a twentieth, and
 * that is searched: with quick trials until it is near, and then with thorough ones. */
#ifndef CODEC_PICTURE_LOSSY_H
#define CODEC_PICTURE_LOSSY_H

#include "codec/picture/av1.h"

/* Sets `out` to the best that fits in `most` bytes, or else to the least possible, and *shape to the size
 * that it is coded at. A `soft` one is made smaller sooner, and so is blurred where it would be blocky. */
bool lossy_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_shape *shape,
                  still_error *error);
/* Fills the picture, scaling up to it. False if the data is bad or of a larger picture. */
bool lossy_decode(const uint8_t *bytes, size_t size, still_picture *picture);
/* The same for only the first bytes, which hold the top of the picture. It leaves the rest as it is. False if
 * it drew nothing. */
bool lossy_decode_start(const uint8_t *bytes, size_t size, still_picture *picture);

#endif
