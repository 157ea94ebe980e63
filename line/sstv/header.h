/* Reads the VIS header, up to 200 Hz off tune: a leader tone, then a start bit, seven bits, even parity and a
 * stop bit. */
#ifndef LINE_SSTV_HEADER_H
#define LINE_SSTV_HEADER_H

#include "line/fft.h"
#include "line/sstv/iq_buffer.h"

enum { HEADER_FFT = 256, HEADER_KEPT = 128, HEADER_BINS = 96 };

/* Zero it, and set the transform, of HEADER_FFT points. */
typedef struct {
    fft *transform;
    int64_t hops;
    float shares[HEADER_KEPT][HEADER_BINS]; /* of the power, in windows one bit long */
    sstv_start best;
    float best_score;
} header_reader;

/* Catches up with the tape. True, with the start, once it has passed a header. */
bool header_read(header_reader *h, const iq_buffer *t, sstv_start *start);

#endif
