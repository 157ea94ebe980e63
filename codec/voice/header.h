/* The header of a sound in `voice`: what is being sent, and to which syllable it lasts. Every syllable
 * repeats a part of it. docs/voice-format.md specifies it. */
#ifndef CODEC_VOICE_HEADER_H
#define CODEC_VOICE_HEADER_H

#include "codec/fec/convolutional.h"
#include "codec/item.h"

enum {
    VOICE_VERSION = 3,
    VOICE_HEADER_BYTES = 17,
    VOICE_HEADER_BITS = CONVOLUTIONAL_BITS(VOICE_HEADER_BYTES),
    VOICE_ID_BITS = 20,
    VOICE_MOST_BYTES = (1 << 20) + 4096, /* of a payload: a megabyte, and room for what describes it */
    VOICE_MOST_IN_BATCH = 128,

    /* A syllable's index says which rows of the code it carries. Every sending starts at a random multiple of
     * VOICE_VERSE, so that two sendings add up. */
    VOICE_MELODY = 24,
    VOICE_VERSE = 40 * VOICE_MELODY,
    VOICE_INDICES = 1 << 20,
    VOICE_MOST_SYLLABLES = 1 << 16, /* in one sound */
};

typedef struct {
    uint32_t id;   /* the low bits of the item's checksum */
    uint32_t last; /* the index of the sound's final syllable */
    size_t length; /* of the payload */
    int number, of;
    bool has_preview;
    uint64_t preview_label;
} voice_header;

typedef enum {
    VOICE_HEADER_UNREAD,
    VOICE_HEADER_READ,
    VOICE_HEADER_NEWER, /* It is of a later version, or of a kind of sound or item that is not known. */
} voice_header_result;

void voice_header_encode(const voice_header *h, uint8_t bits[VOICE_HEADER_BITS]);
voice_header_result voice_header_decode(const float llrs[VOICE_HEADER_BITS], voice_header *h);

/* The bits in each data cell of that syllable: 4 (16-QAM) or 2 (QPSK). */
int voice_cell_bits(const voice_header *h, uint32_t index);

#endif
