/* Reads the VIS header: a leader tone, then a start bit, seven bits and parity (or MMSSTV's sixteen), and a
 * stop bit.
 *
 * It is noncoherent FSK detection on a spectrogram. Every 5 ms it takes the share of the power in each bin,
 * over one bit. A header that ends now scores, at each tuning and speed, the shares of its leader and framing
 * plus the margin of each bit, and the best score within two bits' time is taken. */
#ifndef LINE_SSTV_HEADER_H
#define LINE_SSTV_HEADER_H

#include "line/fft.h"
#include "line/sstv/iq_buffer.h"

enum { HEADER_FFT = 256, HEADER_KEPT = 180, NO_CODE = -1 };

/* Zero it, and set the transform, of HEADER_FFT points. */
typedef struct {
    fft *transform;
    int64_t hops;
    float shares[HEADER_KEPT][HEADER_FFT];
    sstv_start best;
    int best_code;
    float best_score; /* 0 for none */
} header_reader;

/* Reads on to that time. Once it has passed a header it returns the code, and sets the start, whose mode is
 * NULL if the code is unknown. Else NO_CODE. */
int header_read(header_reader *h, const iq_buffer *t, int64_t until, sstv_start *start);

#endif
