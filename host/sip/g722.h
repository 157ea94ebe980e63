/* ITU-T G.722 at 64 kbit/s: a byte for each two samples at 16,000 a second.
 *
 * A quadrature mirror filter (QMF) splits the sound at 4000 Hz. Each half is coded by adaptive differential
 * PCM, the lower in six bits and the upper in two: a predictor of two poles and six zeros guesses the sample,
 * and the difference is quantized with a step that follows its size. Both ends adapt from the codes alone, so
 * the arithmetic must be the standard's, bit for bit. */
#ifndef HOST_SIP_G722_H
#define HOST_SIP_G722_H

#include "codec/base.h"

enum { G722_TAPS = 24, G722_ZEROS = 6 };

typedef struct {
    int log_step;
    int estimate, from_zeros; /* of the next sample, and the zeros' part of that */
    int poles[2], zeros[G722_ZEROS];
    /* These are of the latest samples, the newest first: */
    int differences[G722_ZEROS], rebuilt[2], partly_rebuilt[2];
} g722_band;

/* One direction's state. It starts zeroed. */
typedef struct {
    g722_band lower, upper;
    int past[G722_TAPS]; /* of the QMF, the oldest first */
} g722;

uint8_t g722_encode_pair(g722 *s, const int16_t pair[2]);
void g722_decode_pair(g722 *s, uint8_t code, int16_t pair[2]);

#endif
