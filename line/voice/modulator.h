/* Makes the sound of one syllable of `voice`, and the rest after it.
 *
 * A faint hiss lies under all of it, as under a real voice. RNNoise removes a sound whose rests are silent.
 */
#ifndef LINE_VOICE_MODULATOR_H
#define LINE_VOICE_MODULATOR_H

#include "line/voice/syllable.h"

typedef struct voice_modulator voice_modulator;

voice_modulator *voice_modulator_create(still_error *error);
/* The RMS is 1 while the syllable sounds. */
void voice_modulate(voice_modulator *m, const burst_content *content, float samples[VOICE_PERIOD]);
void voice_modulator_destroy(voice_modulator *m);

#endif
