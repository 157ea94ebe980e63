/* The OFDM modulator of the fast modes: turns a list of frames into sound of RMS 1.
 *
 * A frame's bytes are LDPC-coded, interleaved and mapped to QAM cells. A symbol is the inverse FFT of its
 * cells, with its end repeated in front as a guard (the cyclic prefix). Its peaks are lowered by clipping and
 * filtering: clip the envelope, take out what that put outside the carriers, and do it again. */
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
