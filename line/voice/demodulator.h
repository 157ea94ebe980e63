/* Turns the sound of `voice` into LLRs, a syllable at a time.
 *
 *     melody detector -> sync search -> run (equaliser, estimator, header) -> sink
 *
 * The detector always runs. A sighting that the sync search confirms starts a run, unless one is going well:
 *
 *     idle --(sync cells)--> going back --(the sound's start)--> going forwards --(its end, or misses)-->
 * idle
 *
 * So the time that it took to notice the sound is not lost. Syllables go to the sink once the header is read,
 * and go again when they have been read better. It reads at most one syllable each time that
 * voice_demodulate() is called, so that catching up never holds up a live line. */
#ifndef LINE_VOICE_DEMODULATOR_H
#define LINE_VOICE_DEMODULATOR_H

#include "line/voice/syllable.h"

typedef struct voice_demodulator voice_demodulator;

voice_demodulator *voice_demodulator_create(burst_sink sink, still_error *error);
/* Takes at most a period's samples. `position` may skip ahead. */
void voice_demodulate(voice_demodulator *d, int64_t position, const float *samples, int count);
/* Catches up, and tries a syllable that was cut short. */
void voice_demodulator_flush(voice_demodulator *d);
void voice_demodulator_destroy(voice_demodulator *d);

#endif
