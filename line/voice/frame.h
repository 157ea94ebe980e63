/* A frame is the spectrum of one period of the sound: a syllable and its rest, at the sender's own speed and
 * tuning. The rest takes the syllable's echoes, as the zeros of a zero-padded block do. So a fixed path only
 * multiplies each bin of the frame by its response, however the pitch glides.
 *
 * A frame has the positive frequencies alone. Its inverse transform is the analytic signal, at half the rate.
 */
#ifndef LINE_VOICE_FRAME_H
#define LINE_VOICE_FRAME_H

#include "line/fft.h"
#include "line/voice/harmonics.h"

enum {
    FRAME_SAMPLES = 7680,
    FRAME_BINS = FRAME_SAMPLES / 2,
    FRAME_RATE_HZ = VOICE_RATE_HZ / 2, /* of the analytic signal */
    FRAME_LEAD = 256,                  /* samples before the syllable */
    FRAME_PIVOT = 2450, /* A syllable's time is that of this sample of it, which is near its middle. */
    FRAME_KEPT_SAMPLES = 56 * VOICE_PERIOD,
};
#define FRAME_BIN_HZ ((float)VOICE_RATE_HZ / FRAME_SAMPLES)

static inline int frame_bin(float hz)
{
    return (int)lrintf(hz / FRAME_BIN_HZ);
}

/* Where a syllable is in the sound that was heard. */
typedef struct {
    double time;    /* in samples */
    double stretch; /* the receiver's samples for each of the sender's */
    double shift_hz;
} frame_place;

/* The time by which all of the frame has been heard. */
static inline double frame_due(frame_place p)
{
    return p.time + (VOICE_PERIOD - FRAME_LEAD - FRAME_PIVOT) * p.stretch + 16;
}

/* Keeps the latest sound, and makes frames. */
typedef struct frame_source frame_source;

frame_source *frame_source_create(still_error *error);
/* Takes at most a period at a time. If `position` skips ahead, what lies between counts as silence. */
void frame_source_write(frame_source *f, int64_t position, const float *samples, int count);
/* The place in memory of a recent position. At least a period of sound or silence comes before it. */
const float *frame_source_at(const frame_source *f, int64_t position);
/* What is not kept, or not yet heard, counts as silence. */
void frame_take(frame_source *f, frame_place place, cplx frame[FRAME_BINS]);
void frame_source_destroy(frame_source *f);

/* Multiplies the frame so as to undo a delay, and a turn of phase at 0 Hz. */
void frame_advance(cplx frame[FRAME_BINS], double seconds, double radians);
/* The frame of a syllable with these cells, and the cells of a frame. The basis is at FRAME_RATE_HZ. */
void frame_of_cells(frame_source *f, const harmonic_basis *b, const cplx cells[VOICE_CELLS],
                    cplx frame[FRAME_BINS]);
void frame_to_cells(frame_source *f, const harmonic_basis *b, const cplx frame[FRAME_BINS],
                    cplx cells[VOICE_CELLS]);
/* The inverse transform, unscaled. */
void frame_to_time(frame_source *f, const cplx frame[FRAME_BINS], cplx samples[FRAME_BINS]);

/* Smooths over about `bins` each way, in place. The kernel is close to a Gaussian of that deviation. */
void frame_smooth(float values[FRAME_BINS], int bins);

#endif
