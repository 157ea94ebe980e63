/* The header of format version 4, which is spoken. At that pace every bit counts, so a short item that is
 * alone has a brief header, of half the length. docs/vocoder-format.md specifies both. */
#ifndef CODEC_VOCODER_HEADER_H
#define CODEC_VOCODER_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/part_header.h"

enum {
    VOCODER_BRIEF_HEADER_BITS = CONVOLUTIONAL_BITS(8),
    VOCODER_FULL_HEADER_BITS = CONVOLUTIONAL_BITS(16),
    VOCODER_INDICES = 1 << 16,
    VOCODER_FIRST_ACK = VOCODER_INDICES - 16, /* The syllables from this index on are an ACK, not an item. */
};

/* The coded bits of the shorter form that has room for it. */
int vocoder_header_least_bits(const part_header *h);
/* `count` is that of a brief header or of a full one. */
void vocoder_header_encode(const part_header *h, int count, uint8_t *bits);
header_result vocoder_header_decode(const float *llrs, int count, part_header *h);

#endif
