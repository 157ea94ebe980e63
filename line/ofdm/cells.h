/* Gets the cells of a frame out of the sound, at the time, frequency and clock that a sighting gives. */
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
void cells_read(const cell_reader *r, const sighting *s, int symbols, channel *c);
/* The pilots of the opening symbols differ with the frame's length. Finds the length, frequency and clock at
 * which they match best; false if nothing does. The channel is scratch space. */
bool cells_identify(const cell_reader *r, sighting *s, channel *c);

#endif
