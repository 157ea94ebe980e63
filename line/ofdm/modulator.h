/* Turns a list of frames into sound of RMS 1. Peaks are clipped, and what that spills is filtered off. */
#ifndef LINE_OFDM_MODULATOR_H
#define LINE_OFDM_MODULATOR_H

#include "codec/buffer.h"
#include "line/ofdm/modes.h"

typedef struct ofdm_modulator ofdm_modulator;

/* In the list, a frame is its mode's number, its number of data symbols, and then its bytes. */
long ofdm_list_samples(const buffer *frames);
/* Takes the list over, even if it fails. */
ofdm_modulator *ofdm_modulator_create(buffer *frames, still_error *error);
void ofdm_modulate(ofdm_modulator *m, float *samples, size_t count);
void ofdm_modulator_destroy(ofdm_modulator *m);

#endif
