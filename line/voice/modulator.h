/* Makes the sound of one syllable of `voice`, and the rest after it.
 *
 * A faint hiss lies under all of it, as under a real voice. RNNoise removes a sound whose rests are silent.
 */
#ifndef LINE_VOICE_MODULATOR_H
#define LINE_VOICE_MODULATOR_H

#include "line/voice/syllable.h"

/* What a syllable carries. */
typedef struct {
    uint32_t index;
    const uint8_t *header; /* VOICE_HEADER_BITS coded bits */
    int cell_bits;         /* 2 or 4 */
    uint16_t rows[VOICE_MOST_ROWS];
    float preview[2 * VOICE_PREVIEW_CELLS];
} voice_content;

static inline int voice_rows(int cell_bits)
{
    return cell_bits * VOICE_DATA_CELLS / RAPTOR_LANES;
}

typedef struct voice_modulator voice_modulator;

voice_modulator *voice_modulator_create(still_error *error);
/* The RMS is 1 while the syllable sounds. */
void voice_modulate(voice_modulator *m, const voice_content *content, float samples[VOICE_PERIOD]);
void voice_modulator_destroy(voice_modulator *m);

#endif
