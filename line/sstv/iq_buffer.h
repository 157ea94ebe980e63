/* What the SSTV receiver has heard: complex samples about 1900 Hz, 4000 a second. It holds a whole picture,
 * so that the picture can be read again once its timing is known. Times count these samples.
 *
 * Model: heard = A exp(2 pi i integral of (f(t) + offset) dt) + steady tones + noise, where f is 1200 Hz in a
 * sync pulse and from 1500 to 2300 Hz in between. The wrong sideband is an offset of about -3400 Hz: each
 * frequency is then negative, which is the complex conjugate of the positive one that was heard. */
#ifndef LINE_SSTV_IQ_BUFFER_H
#define LINE_SSTV_IQ_BUFFER_H

#include "codec/sstv.h"
#include "line/dsp.h"

enum {
    IQ_RATE_HZ = SSTV_RATE_HZ / 2,
    IQ_MS = IQ_RATE_HZ / 1000,
    IQ_IDLE = 20 * IQ_RATE_HZ,  /* kept at all times */
    IQ_MOST = 490 * IQ_RATE_HZ, /* only as much is touched as a picture needs */
    IQ_MOST_LINE = 1560 * IQ_MS,
    IQ_MOST_SYNC = 23 * IQ_MS,
};

typedef struct {
    int64_t first, end;
    cplx samples[IQ_MOST];
} iq_buffer;

/* Drops what is older than `from`, now and then. */
void iq_trim(iq_buffer *t, int64_t from);
/* Moves `hz` to zero. What is not in the buffer is 0. */
void iq_copy(const iq_buffer *t, int64_t from, int count, double hz, cplx *out);
/* Gives the share of the power that is a tone at `hz`, in each of `count` windows of `length`, one sample
 * apart. */
void iq_tone(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares);
/* The same, and the power of that tone in each. */
void iq_tone_powers(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares,
                    float *powers);
/* The share of a stretch's power that has a constant envelope, from its second and fourth moments: sqrt(2 -
 * kurtosis). It is about 0 for Gaussian noise of any colour. */
double steadiness_of(const cplx *z, int count);
double iq_steadiness(const iq_buffer *t, int64_t from, int count);
/* How far from `hz` the tone in this stretch is; it must be within about one cycle. */
double iq_mistuning(const iq_buffer *t, int64_t from, int count, double hz);

static inline double line_length(const sstv_mode *m)
{
    return IQ_MS * sstv_ms_before(m, NULL);
}

/* A card that runs at 11,100 Hz for 11,025 is 0.68 % off. */
#define MOST_CLOCK_ERROR 0.0075

/* Sound made for 44,100 Hz and played at 48,000 is 8.8 % fast. The lengths above allow for the slowest. */
#define MOST_SPEED_ERROR 0.1

/* Where one of the table's frequencies is heard, if sync is that far from its own. */
static inline double heard_hz(const sstv_mode *m, double hz, double offset_hz)
{
    return hz + offset_hz + m->too_fast * (hz - SSTV_SYNC_HZ);
}

/* The buffers for a line count on this. */
static inline double plausible_length(const sstv_mode *m, double length)
{
    return clamp(length, 0.987 * line_length(m), 1.013 * line_length(m));
}

static inline int sync_length(const sstv_mode *m)
{
    return (int)(IQ_MS * sstv_part_with(m, SSTV_SYNC_HZ)->ms);
}

/* The sync pulse's place, from the start of a line. */
static inline double sync_place(const sstv_mode *m)
{
    return IQ_MS * sstv_ms_before(m, sstv_part_with(m, SSTV_SYNC_HZ));
}

/* The share above which a window is taken for sync; white noise reaches it about once in a hundred. */
static inline float sync_threshold(const sstv_mode *m)
{
    return 0.04F + 5.0F / (float)sync_length(m);
}

enum { IQ_MOST_REACH = 6 };

/* The largest share that a sync pulse has, if it starts within `reach` samples of that time. */
float iq_sync_share(const iq_buffer *t, const sstv_mode *m, double time, int reach, double offset_hz);

/* A pulse's prominence is the power of its tone over the mean of that power in the rest of its line. In
 * Gaussian noise of any colour or width it is exponentially distributed, with a mean of 1; the shortest pulse
 * at 0 dB has 20. It is capped, so that no single crash of static makes a picture. */
#define MOST_PROMINENCE 12.0F
/* How far window `at` stands out among `count` windows of that length. */
float iq_prominence(const float *powers, int count, int length, int at);

/* How far off tune a picture is found; and in the wrong sideband, between which figures each frequency is
 * taken from. */
enum { MOST_OFFSET_HZ = 360, LEAST_MIRROR_HZ = 2880, MOST_MIRROR_HZ = 3960 };

static inline bool is_reversed(double offset_hz)
{
    return offset_hz < -SSTV_MIDDLE_HZ;
}

/* A place at which a picture may begin. */
typedef struct {
    const sstv_mode *mode; /* NULL if nowhere */
    double time, length;   /* of the first sync; of a line */
    double offset_hz;
    bool headed;
    bool clear; /* the header had the line to itself */
} sstv_start;

#endif
