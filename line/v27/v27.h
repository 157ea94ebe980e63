/* ITU-T V.27ter at 2400 bit/s: what its transmitter and receiver share.
 *
 * 1200 symbols a second on an 1800 Hz carrier. A pair of scrambled bits turns the phase by a multiple of 90
 * degrees. The long training is 50 reversals, 1074 symbols of a two-phase pattern, and 8 of scrambled ones.
 */
#ifndef LINE_V27_V27_H
#define LINE_V27_V27_H

#include "line/dsp.h"

enum {
    V27_RATE_HZ = NARROWBAND_HZ,
    V27_CARRIER_HZ = 1800,
    V27_BAUD = 1200,
    V27_REVERSALS = 50,
    V27_PATTERN = 1074,
    V27_ONES = 8,
    V27_PATTERN_PERIOD = 127,
    V27_PULSE_REACH = 4, /* symbols on each side of a pulse's centre */
};
#define V27_SYMBOL_SAMPLES ((double)V27_RATE_HZ / V27_BAUD)

/* 1 + x^-6 + x^-7, with the guard that inverts a bit when the line has repeated itself for too long. */
typedef struct {
    unsigned sent; /* line bits, the latest lowest */
    int repeats;
} v27_scrambler;

/* What the next bit is XORed with, in either direction. */
static inline unsigned v27_key(const v27_scrambler *s)
{
    return ((s->sent >> 5 ^ s->sent >> 6) & 1) ^ (s->repeats == 33);
}

static inline void v27_advance(v27_scrambler *s, unsigned line_bit)
{
    const unsigned watched = 1U << 7 | 1U << 8 | 1U << 11; /* the bits 8, 9 and 12 before */
    const bool fresh = (s->sent & watched) == (line_bit ? 0 : watched);
    s->repeats = fresh || s->repeats == 33 ? 0 : s->repeats + 1;
    s->sent = s->sent << 1 | line_bit;
}

/* Pairs 00, 01, 11, 10 turn by 0, 1, 2, 3 quarters; the earlier bit is the left. A Gray code, its own
 * inverse. */
static inline unsigned v27_gray(unsigned pair_or_turn)
{
    return pair_or_turn ^ pair_or_turn >> 1;
}

/* Fills `reverses` with one period of the training pattern; returns the scrambler as the pattern leaves it.
 */
v27_scrambler v27_pattern(bool reverses[V27_PATTERN_PERIOD]);
/* The root-raised-cosine pulse with 50 % roll-off, at a time in samples. Its energy is one symbol's time. */
double v27_pulse(double time);

#endif
