/* Makes the sound of one burst of `any`.
 *
 * A radio is limited by its peaks, so they are lowered by clipping and filtering: clip the symbol's envelope,
 * take out what that put outside the carriers, and do it again. What it puts inside them is a little noise.
 */
#ifndef LINE_ANY_MODULATOR_H
#define LINE_ANY_MODULATOR_H

#include "line/any/burst.h"

/* What a burst carries beside the header. */
typedef struct {
    int cell_bits;
    uint16_t rows[ANY_MOST_ROWS];
    float preview[2 * ANY_PREVIEW_CELLS];
} any_burst_data;

typedef struct any_modulator any_modulator;

any_modulator *any_modulator_create(const any_header *header, still_error *error);
/* The burst and the rest after it, with an RMS near 1 while it sounds. An ACK has no data. */
void any_modulate(any_modulator *m, int index, const any_burst_data *data, float samples[ANY_PERIOD]);
void any_modulator_destroy(any_modulator *m);

#endif
