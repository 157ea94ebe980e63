/* The classic words. The line idles at 0; a pixel is a start bit 1, six bits with the least significant
 * first, and a stop bit 0. A picture is 64 idle bits, 16,384 words and 64 idle bits. */
#ifndef CODEC_CLASSIC_WORDS_H
#define CODEC_CLASSIC_WORDS_H

#include "codec/pixels.h"

enum {
    WORD_BITS = 8,
    IDLE_BITS = 64,
    CLASSIC_BITS = CLASSIC_PIXELS * WORD_BITS + 2 * IDLE_BITS,
    CLASSIC_BIT_RATE = 2400
};

/* Bit `at` of a picture's transmission. */
static inline int words_bit(const uint8_t *levels, long at)
{
    at -= IDLE_BITS;
    if (at < 0 || at >= (long)CLASSIC_PIXELS * WORD_BITS)
        return 0;
    return (1 | levels[at / WORD_BITS] << 1) >> at % WORD_BITS & 1;
}

typedef enum { WORD_GOOD, WORD_REPAIRED, WORD_SUSPECT, WORD_LOST } word_state;

typedef struct {
    uint8_t level, state;
} word;

#endif
