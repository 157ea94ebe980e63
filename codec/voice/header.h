/* The header of format version 3, which carries any item, sung or in hiss. docs/voice-format.md specifies it.
 */
#ifndef CODEC_VOICE_HEADER_H
#define CODEC_VOICE_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/part_header.h"

enum {
    VOICE_HEADER_BYTES = 17,
    VOICE_HEADER_BITS = CONVOLUTIONAL_BITS(VOICE_HEADER_BYTES),
    VOICE_ID_BITS = 20,
    VOICE_INDICES = 1 << 20,
};

void voice_header_encode(const part_header *h, uint8_t bits[VOICE_HEADER_BITS]);
header_result voice_header_decode(const float llrs[VOICE_HEADER_BITS], part_header *h);

#endif
