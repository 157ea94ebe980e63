/* Where each bit of a code word goes in a frame of one mode and length. */
#ifndef LINE_OFDM_LAYOUT_H
#define LINE_OFDM_LAYOUT_H

#include "codec/fec/ldpc.h"
#include "line/ofdm/modes.h"

enum { MOST_AXIS_BITS = 5, MOST_LEVELS = 1 << MOST_AXIS_BITS };

/* Starts zeroed. A slot is one bit of one axis of one data cell, in that order from the fastest. */
typedef struct {
    const ofdm_mode *mode;
    int symbols, cells, slots, bytes;
    ldpc *code;
    float levels[MOST_LEVELS]; /* by the value of an axis's bits, the first being the lowest */
    int8_t known[OFDM_MOST_CELLS];
    uint16_t bit_in[OFDM_MOST_BITS]; /* each slot; those past the code word are 0 */
    uint8_t flipped[OFDM_MOST_BITS]; /* each slot, so that any data looks random */
} layout;

/* Does nothing if it is that already. False if memory ran out. */
bool layout_set(layout *l, const ofdm_mode *mode, int symbols);
void layout_clear(layout *l);

#endif
