/* The sung syllables of `voice`: their melody, their vowels, and what each cell is for.
 *
 * A noise suppressor keeps what looks like speech: the harmonics of a gliding pitch, under moving formants,
 * in syllables. So the data rides on just those. With the pitch's phase theta(t) in cycles, a syllable is
 *
 *     Re of the sum over ticks j and harmonics h of  size[j][h] cell[j][h] pulse(theta / 1.4 - j - 1) e^(2 pi
 * i h theta)
 *
 * where the pulse is a Hann window two ticks long. That is OFDM in time that is warped by the pitch. The two
 * lowest harmonics, the hum, carry no data. They are what a suppressor, and the receiver, know the sound by.
 *
 * The melody goes round VOICE_MELODY syllables, which is a phrase. A syllable's place in it is its note. */
#ifndef LINE_VOICE_SYLLABLE_H
#define LINE_VOICE_SYLLABLE_H

#include "codec/voice/header.h"
#include "line/bursts.h"
#include "line/qam.h"

enum {
    VOICE_RATE_HZ = WIDEBAND_HZ,
    VOICE_PERIOD = 6656,       /* samples from one syllable to the next */
    VOICE_MOST_SAMPLES = 5440, /* in a syllable */
    VOICE_MELODY = 24,
    VOICE_MOST_SYLLABLES = 1 << 16, /* in one sound */

    /* Cell j x VOICE_HARMONICS + h - 1 is that of tick j and harmonic h. */
    VOICE_TICKS = 45,
    VOICE_HARMONICS = 29,
    VOICE_CELLS = VOICE_TICKS * VOICE_HARMONICS,
    VOICE_HUM_HARMONICS = 2,
    VOICE_CORE_HARMONICS = 12, /* Up to here is within the band of an SSB radio. */

    /* These are in the core: */
    VOICE_SYNC_CELLS = 28,
    VOICE_HEADER_CELLS = 24,
    VOICE_INDEX_CELLS = 6,
    VOICE_PREVIEW_CELLS = 26,
    /* Each harmonic above the core has this many pilots. */
    VOICE_UPPER_PILOTS = 4,
    VOICE_DATA_CELLS = VOICE_TICKS * (VOICE_HARMONICS - VOICE_HUM_HARMONICS) - VOICE_SYNC_CELLS -
                       VOICE_HEADER_CELLS - VOICE_INDEX_CELLS - VOICE_PREVIEW_CELLS -
                       VOICE_UPPER_PILOTS * (VOICE_HARMONICS - VOICE_CORE_HARMONICS),
    VOICE_MOST_ROWS = 4 * VOICE_DATA_CELLS / RAPTOR_LANES,
};
#define VOICE_TICK_CYCLES 1.4
#define VOICE_PERIOD_SECONDS ((double)VOICE_PERIOD / VOICE_RATE_HZ)

/* The pitch moves in a straight line, and has `pitch_hz` in the middle of the syllable. */
typedef struct {
    double pitch_hz, glide_hz_a_second;
} voice_note;

enum { VOICE_GLIDES = 4 };
extern const double voice_glides_hz_a_second[VOICE_GLIDES];

voice_note voice_note_at(int note);
int voice_glide_at(int note);
double voice_note_seconds(voice_note n);
/* The pitch's phase in cycles, at a time from the syllable's start. */
double voice_cycles_at(voice_note n, double seconds);

typedef struct {
    voice_note note;
    float seconds[VOICE_TICKS]; /* of each tick's middle, from the syllable's start */
    float hz[VOICE_CELLS];
    float size[VOICE_CELLS];  /* such that the syllable's RMS is 1 */
    cplx pilots[VOICE_CELLS]; /* the sync cells and the upper pilots; the rest are 0 */
    uint16_t header[VOICE_HEADER_CELLS], index[VOICE_INDEX_CELLS], preview[VOICE_PREVIEW_CELLS];
    uint16_t data[VOICE_DATA_CELLS]; /* from the lowest harmonic up, so a narrow path has whole rows */
} voice_syllable;

void voice_syllable_at(int note, voice_syllable *s);

static inline int voice_harmonic_of(int cell)
{
    return cell % VOICE_HARMONICS + 1;
}

static inline bool voice_is_hum(int cell)
{
    return voice_harmonic_of(cell) <= VOICE_HUM_HARMONICS;
}

/* The number of the header's coded bit that is on that axis of a note's header cell n. An ACK has no
 * payload, and its data cells are header cells too, numbered on from the last. */
int voice_header_bit(int note, int n, int axis);
/* The 2 x VOICE_INDEX_CELLS bits by which a syllable tells its index. */
uint32_t voice_index_bits(uint32_t index);
/* Adds the header's and the index's cells to `cells`. */
void voice_set_known_cells(const voice_syllable *s, uint32_t index, const uint8_t header[VOICE_HEADER_BITS],
                           cplx cells[VOICE_CELLS]);
/* Four random bits for each cell, which are XORed into its data. */
void voice_scrambler(uint32_t index, uint8_t bits[VOICE_CELLS]);

#endif
