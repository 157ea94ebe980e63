/* Decodes one frame: channel estimation, demapping and LDPC decoding by turns (an iterative, or turbo,
 * receiver).
 *
 * Demapping: a cell divided by its channel estimate is  y = level + Gaussian noise  on each axis, so a level
 * has the likelihood exp(-(y - level)^2 snr). A bit's log-likelihood ratio (LLR) is the log of the sum of
 * those over the levels where it is 0, over the sum where it is 1. The LDPC decoder adds what the code knows.
 * That gives each cell a mean and a variance (a soft decision), which make it a pilot for the next estimate.
 */
#ifndef LINE_OFDM_DECODER_H
#define LINE_OFDM_DECODER_H

#include "line/ofdm/cells.h"
#include "line/ofdm/layout.h"

/* Starts zeroed. */
typedef struct {
    layout layout;
    channel channel;
    float llrs[OFDM_MOST_BITS],
        posteriors[OFDM_MOST_BITS]; /* from the sound alone; with the code's knowledge */
    /* Results: */
    uint8_t bytes[OFDM_MOST_BITS / 8];
    double snr_db;
    double quality_db; /* the SNR of a flat line with the same capacity for each cell */
} frame_decoder;

/* True if it found a code word. It improves `s`. */
bool frame_decode(frame_decoder *d, const cell_reader *r, frame_sync *s);
void frame_show(const frame_decoder *d, scope *out);

#endif
