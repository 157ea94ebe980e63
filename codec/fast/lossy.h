/* Lossy pictures of a given size in bytes: rate control and scaling, around AV1. */
#ifndef CODEC_FAST_LOSSY_H
#define CODEC_FAST_LOSSY_H

#include "codec/fast/av1.h"

/* Sets `out` to the best that fits in `most` bytes, made smaller if that helps, or else to the least
 * possible. A `soft` one is made smaller sooner, and so is blurred where it would be blocky. */
bool lossy_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_error *error);
/* Fills the picture, scaling up to it. False if the data is bad or of a larger picture. */
bool lossy_decode(const uint8_t *bytes, size_t size, still_picture *picture);

#endif
