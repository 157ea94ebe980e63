/* The header of a sound in `any`: what is being sent, and to which burst it lasts. Every burst repeats a part
 * of it. docs/any-format.md specifies it. */
#ifndef CODEC_ANY_HEADER_H
#define CODEC_ANY_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/picture.h"

enum {
    ANY_VERSION = 2,
    ANY_ID_BITS = 22,
    ANY_MOST_BYTES = (1 << 18) - 1,      /* of a message */
    ANY_INDICES = 1 << 14,               /* that bursts can have */
    ANY_FIRST_ANSWER = ANY_INDICES - 16, /* the bursts from this index on are an answer, not a picture */
    ANY_SKETCH_SCALES = 64,
    ANY_PROGRESS_STEPS = 1023,
};

typedef struct {
    uint32_t id; /* the low bits of the message's checksum, or random in a call */
    int last;    /* the index of the sound's final burst */
    /* Of a picture: */
    size_t length; /* of the message */
    still_shape shape;
    int sketch_scale;
    bool lossy;
    bool call; /* the sender will listen for an answer after the final burst */
    /* Of an answer: */
    bool verified;
    uint32_t checksum; /* of the picture, if it is verified */
    int progress;      /* up to ANY_PROGRESS_STEPS */
} any_header;

static inline bool any_is_answer(int index)
{
    return index >= ANY_FIRST_ANSWER;
}

void any_header_encode(const any_header *h, uint8_t bits[CONVOLUTIONAL_BITS]);
/* False unless the CRC holds and the fields make sense. Sizes are then within the limits above, and 2048
 * pixels a side. */
bool any_header_decode(const float llrs[CONVOLUTIONAL_BITS], any_header *h);
/* Whether two headers are of the same picture, so that their bursts add up. */
bool any_same_picture(const any_header *a, const any_header *b);

#endif
