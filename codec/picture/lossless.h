/* The lossless coder. It goes from coarse to fine, each pass doubling the pixels known, so any first part of
 * its bytes gives the whole picture, blurred. docs/coding.md specifies it. */
#ifndef CODEC_PICTURE_LOSSLESS_H
#define CODEC_PICTURE_LOSSLESS_H

#include "codec/buffer.h"
#include "codec/pixels.h"

enum { LOSSLESS_MOST_SAMPLES = 1 << 20 }; /* This bounds the time that a message can cost its receiver. */

typedef struct lossless lossless;

/* Appends to `out`, and gives up early once that is longer than `most`. */
bool lossless_encode(const still_picture *picture, size_t most, buffer *out, still_error *error);

/* Decodes into the picture, which it borrows. */
lossless *lossless_create(still_picture *picture, still_error *error);
/* Goes on for up to `most` samples. True if it has got as far as these first bytes allow. */
bool lossless_decode(lossless *l, const uint8_t *bytes, size_t size, bool whole, long most);
/* Guesses the pixels that are still to come, and returns how many they are. */
long lossless_fill_in(lossless *l);
void lossless_destroy(lossless *l);

#endif
