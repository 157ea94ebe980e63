/* Turns one line into levels. It is an FM discriminator: a level is the phase gained over a pixel, after a
 * low-pass filter that is the narrower the noisier the line, since below about 10 dB noise makes the phase
 * slip whole turns. */
#ifndef LINE_SSTV_SCAN_H
#define LINE_SSTV_SCAN_H

#include "line/sstv/track.h"

enum { SCAN_MARGIN = 32 };

typedef struct {
    double start, per_ms;  /* where the line lies in `phase` */
    double sync_ms, drift; /* the levels a millisecond by which the tuning moves, from its pulse on */
    double speed;
    bool muted[IQ_MOST_LINE + 2 * SCAN_MARGIN];
    float phase[2 * (IQ_MOST_LINE + 2 * SCAN_MARGIN)]; /* at twice the buffer's rate */
} scan;

/* Sets the mark's SNR and powers. */
void scan_judge(const iq_buffer *t, const sstv_mode *m, line_mark *mark);
void scan_line(const iq_buffer *t, const sstv_mode *m, const line_mark *mark, float snr_db, scan *out);
/* The mean level of each of `count` equal stretches, with black at 0 and white at 255. It is NaN where
 * the sound was muted. */
void scan_levels(const scan *s, double from_ms, double ms, int count, float *levels);

#endif
