/* The header of format version 3, which carries any item, sung or in hiss. docs/voice-format.md specifies it.
 */
#ifndef CODEC_VOICE_HEADER_H
#define CODEC_VOICE_HEADER_H

#include "codec/header_word.h"
#include "codec/part_header.h"

enum {
    VOICE_HEADER_BYTES = 17,
    VOICE_HEADER_BITS = CONVOLUTIONAL_BITS(VOICE_HEADER_BYTES),
    VOICE_ID_BITS = 20,
    VOICE_INDICES = 1 << 20,
};

void voice_header_encode(const part_header *h, uint8_t bits[VOICE_HEADER_BITS]);
header_result voice_header_decode(const float llrs[VOICE_HEADER_BITS], part_header *h);

/* Version 4 has these fields too. The labels are an item's place in its batch, and its preview or its size
 * mark. The answer is what an ACK says. */
void voice_header_put_labels(header_word *w, const part_header *h);
void voice_header_get_labels(header_word *w, part_header *h);
void voice_header_put_answer(header_word *w, const part_header *h);
void voice_header_get_answer(header_word *w, part_header *h);
/* Whether an item's fields agree with each other. */
bool voice_header_makes_sense(const part_header *h);

#endif
