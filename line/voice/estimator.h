/* Estimates the gain and the noise of each cell of one equalised syllable.
 *
 * Model: heard = gain x sent + noise. The gain is what the equaliser expects, times a turn of phase that is
 * linear in time and frequency (the syllable's drift), times smooth factors: for each harmonic, for each
 * tick, and for patches. Those follow what a noise suppressor, a speech codec or a lost packet does. The
 * noise's variance is a product of such factors too.
 *
 * Each factor of a cell is a weighted mean over its neighbours, without the cell itself (leave-one-out), so a
 * fit that follows the noise cannot make its cell look sure. That also tells how well the factor predicts,
 * and it is scaled by that. The first round uses the pilots, and the later ones soft decisions as well
 * (Fisher scoring). */
#ifndef LINE_VOICE_ESTIMATOR_H
#define LINE_VOICE_ESTIMATOR_H

#include "line/voice/syllable.h"

typedef struct {
    cplx heard[VOICE_CELLS];
    float expected[VOICE_CELLS]; /* the gain, but for a constant factor */
    cplx pilots[VOICE_CELLS];    /* the value that was sent, or 0 if it is not known */
    uint8_t bits[VOICE_CELLS];   /* of a cell that is not known: 2, 4, or 0 to leave it out */
} voice_cells;

/* How the syllable differs from where it was thought to be. */
typedef struct {
    double radians; /* at 0 Hz */
    double late_s, shift_hz;
    double speed; /* the share by which it is too fast */
} voice_drift;

typedef struct {
    cplx gain[VOICE_CELLS];
    float noise[VOICE_CELLS];
    voice_drift drift;
} voice_estimate;

/* `doubt` has the deviations that the drift's delay, shift and speed are expected to have. */
void voice_estimate_cells(const voice_syllable *s, const voice_cells *cells, voice_drift doubt,
                          voice_estimate *e);

static inline cplx voice_matched(const voice_cells *cells, const voice_estimate *e, int cell)
{
    return cells->heard[cell] * conjf(e->gain[cell]) / e->noise[cell];
}

static inline float voice_snr(const voice_estimate *e, int cell)
{
    return power_of(e->gain[cell]) / e->noise[cell];
}

/* What is believed of a cell's value. One that is left out is taken as Gaussian. */
soft_decision voice_decide(const voice_cells *cells, const voice_estimate *e, int cell);

#endif
