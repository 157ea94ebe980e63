/* Follows the bursts of one sound of `any`, forwards or backwards in time: finds each near where it is due,
 * turns it into cells, and estimates its channel.
 *
 * A jitter buffer may have skipped or repeated 20 ms since the last burst, so every burst is timed anew. Its
 * pilots give an impulse response z[d] with noise of variance r, and with the prior (mean m, variance v) of
 * each tap, the log-likelihood of a delay tau is, but for a constant,
 *
 *     sum of |z[d + tau]|^2 v / (r (v + r))  +  2 |sum of z[d + tau] conj(m) / (v + r)|.
 *
 * The first term serves fading paths and the second fixed ones. A jump must beat staying by a margin. The
 * sender's clock is the median of the steps from burst to burst, which such jumps do not disturb. */
#ifndef LINE_ANY_TRACKER_H
#define LINE_ANY_TRACKER_H

#include "line/any/channel.h"
#include "line/any/detector.h"
#include "line/baseband.h"

enum {
    TRACKER_REACH = 168, /* samples of the line, either way, within which a burst is found */
    TRACKER_STEPS = 15,
    /* Bursts that are missed in a row: */
    TRACKER_STALE = 2,     /* After this many, the detector is believed more than the tracker. */
    TRACKER_PATIENCE = 16, /* After this many, the detector has to find the sound again. */
};
/* These are in standard deviations of noise, as reading_match() gives. Where it is due, a burst with the
 * least SNR that is of any use matches by about 5. */
#define TRACKER_LEAST_MATCH 2.0F
#define TRACKER_WEAK_MATCH 3.5F /* which is also the least after a burst that was missed */

/* Starts zeroed, but for the time and the offset. It can be copied. */
typedef struct {
    double time;        /* of the burst in hand: where its first guard ends, in samples of the line */
    double offset_hz;   /* at the centre frequency */
    bool offset_given;  /* and not to be followed, as there are too few pilots */
    double clock_error; /* the receiver's samples for each of the sender's, less 1 */
    int found;          /* bursts, ever */
    int direction;      /* of the last step, if it began at a burst that was found; else 0 */
    int step_count;
    float steps[TRACKER_STEPS];
    bool accepted; /* the burst at `time` was found */
    channel_memory channel;
} any_tracker;

/* What all trackers share. */
typedef struct {
    const baseband *sound;
    tap_transforms transforms;
} burst_reader;

typedef struct {
    burst_cells cells; /* the caller sets the pilots and the bits */
    channel_estimate estimate;
    double time, offset_hz;
} burst_reading;

/* The time by which the whole of the burst in hand has been heard. */
static inline double tracker_due(const any_tracker *t)
{
    return t->time + ANY_SOUNDING + TRACKER_REACH;
}

/* Times a new tracker by so many bursts, the last of which is in hand. It uses the cells' pilots, which must
 * be the same in all. */
void tracker_align(any_tracker *t, const burst_reader *reader, int bursts, burst_cells *cells);
/* Reads the burst in hand, or whatever is there instead. */
void tracker_read(const any_tracker *t, const burst_reader *reader, burst_reading *reading);
/* The standard deviations by which the reading's pilots match, beyond chance. Pilots that are set in `except`
 * are left out. */
float reading_match(const burst_reading *reading, const cplx *except);
/* Learns from a reading that the caller takes to be the burst. */
void tracker_accept(any_tracker *t, const burst_reading *reading);
/* Moves to the next burst or, with -1, to the one before. */
void tracker_step(any_tracker *t, int direction);
/* Whether that is one of the bursts that it is following. */
bool tracker_follows(const any_tracker *t, const any_detection *d);

#endif
