/* The OFDM demodulator proper: gets the cells of a frame out of the sound. A cell is one carrier in one
 * symbol.
 *
 * Each symbol is resampled at the sender's clock, turned back by the carrier offset, and given to an FFT. The
 * window starts within the guard (the cyclic prefix), so echoes shorter than that only multiply each cell by
 * a constant. A click would spread over all the carriers, so its samples are zeroed first (impulse blanking).
 */
#ifndef LINE_OFDM_CELLS_H
#define LINE_OFDM_CELLS_H

#include "line/baseband.h"
#include "line/fft.h"
#include "line/ofdm/channel.h"

enum { CELLS_OPENING_SYMBOLS = 5 }; /* the known one and the four that every frame has */

typedef struct {
    const baseband *sound;
    fft *transforms[OFDM_MODES];
} cell_reader;

/* Sets the channel's size and what it heard. Clicks are blanked. */
void cells_read(const cell_reader *r, const frame_sync *s, int symbols, channel *c);
/* The pilots of the opening symbols differ with the frame's length. Finds the length, frequency and clock at
 * which they match best; false if nothing does. The channel is scratch space. */
bool cells_identify(const cell_reader *r, frame_sync *s, channel *c);

#endif
