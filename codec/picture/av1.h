/* All that the core needs of AV1. It does not define these two: host/ does, with libaom and dav1d, and
 * another platform may in its own way. The bytes are a sequence header and one frame, as docs/coding.md says.
 */
#ifndef CODEC_PICTURE_AV1_H
#define CODEC_PICTURE_AV1_H

#include "codec/buffer.h"
#include "codec/pixels.h"

enum { AV1_COARSEST = 63 }; /* quantizer, on libaom's scale */

/* Sets `out`. The picture has 8 bits. `speed` is libaom's too: from 0, the most thorough, to 9. */
bool av1_encode_picture(const still_picture *picture, int quantizer, int speed, buffer *out,
                        still_error *error);
/* Gives a picture of 8 bits, or NULL if the bytes, which are not trusted, are bad or of more pixels than
 * that. */
still_picture *av1_decode_picture(const uint8_t *bytes, size_t size, long most_pixels);

#endif
