/* Makes the sound of one syllable of `voice`, and the rest after it.
 *
 * A faint hiss lies under all of it, as under a real voice. RNNoise removes a sound whose rests are silent.
 */
#ifndef LINE_VOICE_MODULATOR_H
#define LINE_VOICE_MODULATOR_H

#include "line/voice/syllable.h"

extern const burst_modulator voice_modulator;

#endif
