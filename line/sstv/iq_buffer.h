/* What the SSTV receiver has heard: complex samples about 1900 Hz, 4000 a second. It holds a whole picture,
 * so that the picture can be read again once its timing is known. Times count these samples. */
#ifndef LINE_SSTV_IQ_BUFFER_H
#define LINE_SSTV_IQ_BUFFER_H

#include "codec/sstv.h"
#include "line/dsp.h"

enum {
    IQ_RATE_HZ = LINE_RATE_HZ / 2,
    IQ_MS = IQ_RATE_HZ / 1000,
    IQ_IDLE = 20 * IQ_RATE_HZ,  /* kept at all times */
    IQ_MOST = 340 * IQ_RATE_HZ, /* only as much is touched as a picture needs */
    IQ_MOST_LINE = 1100 * IQ_MS,
    IQ_MOST_SYNC = 20 * IQ_MS,
};

typedef struct {
    int64_t first, end;
    cplx samples[IQ_MOST];
} iq_buffer;

/* Drops what is older than `from`, now and then. */
void iq_trim(iq_buffer *t, int64_t from);
/* Moves `hz` to zero. What is not on the tape is 0. */
void iq_copy(const iq_buffer *t, int64_t from, int count, double hz, cplx *out);
/* For `count` windows of `length`, one sample apart: the share of their power that is a tone at `hz`. */
void iq_tone(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares);
/* How far from `hz` the tone in this stretch is; it must be within about one cycle. */
double iq_mistuning(const iq_buffer *t, int64_t from, int count, double hz);

static inline double line_length(const sstv_mode *m)
{
    return IQ_MS * sstv_ms_before(m, NULL);
}

/* The buffers for a line count on this. */
static inline double plausible_length(const sstv_mode *m, double length)
{
    return clamp(length, 0.99 * line_length(m), 1.01 * line_length(m));
}

static inline int sync_length(const sstv_mode *m)
{
    return (int)(IQ_MS * sstv_part_with(m, SSTV_SYNC_HZ)->ms);
}

/* From the start of a line. */
static inline double sync_place(const sstv_mode *m)
{
    return IQ_MS * sstv_ms_before(m, sstv_part_with(m, SSTV_SYNC_HZ));
}

/* The share above which a window is taken for sync; noise reaches it about once in a hundred. */
static inline float sync_threshold(const sstv_mode *m)
{
    return 0.04F + 5.0F / (float)sync_length(m);
}

/* Where a picture may begin. */
typedef struct {
    const sstv_mode *mode; /* NULL if nowhere */
    double time, length;   /* of the first sync; of a line */
    double offset_hz;
    bool headed;
    bool clear; /* the header had the line to itself */
} sstv_start;

#endif
