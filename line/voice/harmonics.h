/* Turns a syllable's cells into its analytic signal, and back. syllable.h has the formula.
 *
 * A pulse overlaps its two neighbours in time, by a sixth of its energy each, and other harmonics hardly at
 * all (about -30 dB). So the least-squares cells are those of a matched filter, solved along each harmonic
 * with that tridiagonal matrix. */
#ifndef LINE_VOICE_HARMONICS_H
#define LINE_VOICE_HARMONICS_H

#include "line/voice/syllable.h"

/* One note at one sample rate. A span is the samples from one tick's middle to the next. */
typedef struct {
    int starts[VOICE_TICKS + 2]; /* of the spans; the last is the number of samples */
    float cosine[VOICE_MOST_SAMPLES], sine[VOICE_MOST_SAMPLES]; /* of the pitch's phase */
    float rise[VOICE_MOST_SAMPLES];                             /* the later tick's pulse */
} harmonic_basis;

/* The rate is at most VOICE_RATE_HZ. */
void harmonic_basis_for(voice_note note, int rate_hz, harmonic_basis *b);

static inline int harmonic_samples(const harmonic_basis *b)
{
    return b->starts[VOICE_TICKS + 1];
}

/* The cells include their sizes. */
void harmonics_synthesise(const harmonic_basis *b, const cplx cells[VOICE_CELLS], cplx *samples);
void harmonics_analyse(const harmonic_basis *b, const cplx *samples, cplx cells[VOICE_CELLS]);

#endif
