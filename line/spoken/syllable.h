/* A spoken syllable: a burst whose data is in what a vocoder measures and rebuilds. That is the shape of the
 * spectrum, the loudness and the pitch. It needs no phase.
 *
 * A syllable is one vowel, in 12 steps. At each step eleven cells take new values: nine weigh ripples across
 * the vowel's spectrum, one bends the loudness, and one the pitch. Before they are scrambled, its bits are a
 * mark, a piece of the header, and rows of the code. The scrambler depends on the index and the mark is all
 * zeros, so the marks of a few syllables tell their indices. docs/vocoder-format.md specifies it. */
#ifndef LINE_SPOKEN_SYLLABLE_H
#define LINE_SPOKEN_SYLLABLE_H

#include "codec/vocoder/header.h"
#include "line/bursts.h"

/* These are in samples at NARROWBAND_HZ. Quicker steps, longer syllables or shorter rests carry more through
 * a vocoder, but RNNoise then takes the sound for noise. */
enum {
    SPOKEN_STEP = 200,
    SPOKEN_STEPS = 12,
    SPOKEN_SOUNDING = (SPOKEN_STEPS + 1) * SPOKEN_STEP,
    SPOKEN_PERIOD = 3136,
};
#define SPOKEN_PERIOD_SECONDS ((double)SPOKEN_PERIOD / NARROWBAND_HZ)
#define SPOKEN_PITCH_HZ 200.0

/* A step has two bits for each ripple, two for the loudness and three for the pitch, in that order. */
enum {
    SPOKEN_RIPPLES = 9,
    SPOKEN_LOUDNESS_CELL = SPOKEN_RIPPLES,
    SPOKEN_PITCH_CELL,
    SPOKEN_CELLS,
    SPOKEN_STEP_BITS = 2 * SPOKEN_CELLS + 1,
    SPOKEN_BITS = SPOKEN_STEPS * SPOKEN_STEP_BITS,
};

/* The slots are the bits in the order of their meaning. With these shares, a short text and its header take
 * about equally long to come. */
enum {
    SPOKEN_MARK_SLOTS = 12,
    SPOKEN_FIRST_ROW_SLOT = 36,
    SPOKEN_ROWS = (SPOKEN_BITS - SPOKEN_FIRST_ROW_SLOT) / RAPTOR_LANES,
};

/* Where a slot's bit is among those of the steps. */
static inline int spoken_place_of(int slot)
{
    return 101 * slot % SPOKEN_BITS;
}

/* The slots from the mark up to this one have the header. An ACK has nothing else. */
static inline int spoken_header_end(uint32_t index)
{
    return index >= VOCODER_FIRST_ACK ? SPOKEN_BITS : SPOKEN_FIRST_ROW_SLOT;
}

/* Which bit of a coded header of `count` bits is in that slot. */
int spoken_header_bit(uint32_t index, int slot, int count);
/* The bit that is added to each slot. */
void spoken_scrambler(uint32_t index, uint8_t bits[SPOKEN_BITS]);
/* The scrambled mark, with the first slot lowest. */
uint16_t spoken_mark(uint32_t index);

#endif
