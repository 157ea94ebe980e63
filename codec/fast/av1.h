/* Lossy pictures, as bare AV1: libaom codes them and dav1d, which can be given a size limit, decodes them. */
#ifndef CODEC_FAST_AV1_H
#define CODEC_FAST_AV1_H

#include "codec/buffer.h"
#include "codec/pixels.h"

/* Sets `out` to the best that fits in `most` bytes, made smaller if that helps, or else to the least
 * possible. A `soft` one is made smaller sooner, and so is blurred where it would be blocky. */
bool av1_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_error *error);
/* Fills the picture, scaling up to it. False if the data is bad or of a larger picture. */
bool av1_decode(const uint8_t *bytes, size_t size, still_picture *picture);

#endif
