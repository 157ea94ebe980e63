/* Decodes one frame. The line is estimated from the known cells; then what the LDPC decoder has come to
 * believe makes every cell a pilot for a better estimate, and so on by turns. */
#ifndef LINE_OFDM_DECODER_H
#define LINE_OFDM_DECODER_H

#include "line/ofdm/cells.h"
#include "line/ofdm/layout.h"

/* Starts zeroed. */
typedef struct {
    layout layout;
    channel channel;
    float heard[OFDM_MOST_BITS], beliefs[OFDM_MOST_BITS];
    /* Results: */
    uint8_t bytes[OFDM_MOST_BITS / 8];
    double snr_db;
    double quality_db; /* the SNR of a flat line with the same capacity for each cell */
} frame_decoder;

/* True if it found a code word. It improves the sighting. */
bool frame_decode(frame_decoder *d, const cell_reader *r, sighting *s);
void frame_show(const frame_decoder *d, scope *out);

#endif
