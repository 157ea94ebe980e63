/* The header of a sound in `any`: what is being sent, and to which burst it lasts. Every burst repeats a part
 * of it. docs/any-format.md specifies it. */
#ifndef CODEC_ANY_HEADER_H
#define CODEC_ANY_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/item.h"

enum {
    ANY_VERSION = 2,
    ANY_HEADER_BYTES = 14,
    ANY_HEADER_BITS = CONVOLUTIONAL_BITS(ANY_HEADER_BYTES),
    ANY_ID_BITS = 22,
    ANY_MOST_BYTES = (1 << 18) - 1, /* of a payload */
    ANY_INDICES = 1 << 14,
    ANY_FIRST_ACK = ANY_INDICES - 16, /* The bursts from this index on are an ACK, not an item. */
    ANY_PROGRESS_STEPS = 1023,
};

typedef struct {
    uint32_t id; /* the low bits of the item's checksum, or the number of a session */
    int last;    /* the index of the sound's final burst */
    /* The header of an item has these: */
    size_t length; /* of the payload */
    uint64_t preview_label;
    bool in_session; /* The sender will listen for an ACK after the final burst. */
    /* The header of an ACK has these: */
    bool kept;
    uint32_t checksum; /* of the item, if it is whole */
    int progress;      /* up to ANY_PROGRESS_STEPS */
} any_header;

static inline bool any_is_ack(int index)
{
    return index >= ANY_FIRST_ACK;
}

void any_header_encode(const any_header *h, uint8_t bits[ANY_HEADER_BITS]);
/* False unless the CRC holds and the fields make sense. */
bool any_header_decode(const float llrs[ANY_HEADER_BITS], any_header *h);

#endif
