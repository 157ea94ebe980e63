/* The header of format version 2, which carries one open picture in hiss. docs/any-format.md specifies it. */
#ifndef CODEC_ANY_HEADER_H
#define CODEC_ANY_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/part_header.h"

enum {
    ANY_HEADER_BYTES = 14,
    ANY_HEADER_BITS = CONVOLUTIONAL_BITS(ANY_HEADER_BYTES),
    ANY_ID_BITS = 22,
    ANY_MOST_BYTES = (1 << 18) - 1, /* of a payload */
    ANY_INDICES = 1 << 14,
    ANY_FIRST_ACK = ANY_INDICES - 16, /* The bursts from this index on are an ACK, not an item. */
};

static inline bool any_is_ack(int index)
{
    return index >= ANY_FIRST_ACK;
}

void any_header_encode(const part_header *h, uint8_t bits[ANY_HEADER_BITS]);
header_result any_header_decode(const float llrs[ANY_HEADER_BITS], part_header *h);

#endif
