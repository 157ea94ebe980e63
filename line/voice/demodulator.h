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
 * and go again when they have been read better. It reads at most one syllable for each block of
 * sound. */
#ifndef LINE_VOICE_DEMODULATOR_H
#define LINE_VOICE_DEMODULATOR_H

#include "line/voice/syllable.h"

extern const burst_demodulator voice_demodulator;

#endif
