/* Codes a page of black and white without loss. docs/item-format.md specifies it.
 *
 * Model: a pixel's colour depends on the pixels before it that are nearest. Each of several neighbourhoods,
 * from small to large, counts what has followed each pattern so far. The chance that a neighbourhood gives is
 * its own count, with the chance from the next smaller one as a prior. So a large one knows the letters that
 * it has seen before, and a small one stands in where it has not. An arithmetic coder then spends log2(1 /
 * chance) bits. */
#ifndef CODEC_PICTURE_PAGE_CODER_H
#define CODEC_PICTURE_PAGE_CODER_H

#include "codec/buffer.h"
#include "codec/pixels.h"

enum { PAGE_MOST_SIDE = 2048 };

/* The page has one channel of one bit. */
bool page_encode(const still_picture *page, buffer *out, still_error *error);
/* The bytes are not trusted. NULL if they hold no page. */
still_picture *page_decode(const uint8_t *bytes, size_t size);

#endif
