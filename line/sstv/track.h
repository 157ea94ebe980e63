/* Follows the sync pulses of one picture, in time and in frequency. The count of lines runs on through fades.
 * Times are in samples at IQ_RATE_HZ. A tone's "share" is its normalised matched filter: its part of the
 * power in a window, from 0 to 1.
 *
 * Time: a Kalman filter, whose state is the time of the next pulse and the length of a line.
 *
 *     next' = next + length + noise,   length' = length + noise,   measured = next + noise
 *
 * The measurement is the peak of the matched filter within a gate of three standard deviations. Frequency: an
 * alpha-beta filter, for offset and drift, on each pulse's mistuning; where a pulse is clearly at another
 * frequency, as after a retune, it jumps there. */
#ifndef LINE_SSTV_TRACK_H
#define LINE_SSTV_TRACK_H

#include "line/sstv/iq_buffer.h"

typedef struct {
    double time, length; /* of its sync; of the line */
    double offset_hz;
    float share;              /* of sync tone where it was expected */
    bool heard;               /* its sync */
    bool jumped;              /* samples were lost before it */
    double stray;             /* the time of the likeliest pulse anywhere in the line, or NaN */
    float snr_db, steady_db;  /* the second is from the envelope alone, and so tells of a gap in the line */
    double drift_hz;          /* of the offset, over the line */
    bool retuned;             /* since the pulse before */
    float power, least_power; /* the mean, and that of its weakest 4 ms */
} line_mark;

typedef struct {
    sstv_start start;
    int count, heard, last_heard; /* lines so far; those with sync; the count when they last came steadily */
    double spliced_at;            /* where a stall was cut out, until the track has passed it; else 0 */
    double next, length, offset_hz, drift_hz;
    double covariance[3];          /* the Kalman filter's covariance of `next` and `length` */
    float presence;                /* the recent share of lines with sync */
    float usual_share;             /* of the pulses that were heard */
    float evidence, most_evidence; /* A sequential test weighs whether the pulses are more than noise. */
    line_mark marks[SSTV_MOST_LINES];
} track;

/* Whether it has shown itself to be a picture. */
bool track_is_picture(const track *k);
double track_seconds_lost(const track *k);
void track_begin(track *k, const sstv_start *start);
/* The time at which the track's last line was over. */
double track_end(const track *k);
/* The time at which the next line will be over. */
double track_due(const track *k);
void track_line(track *k, const iq_buffer *t);
/* Forgets all after that many lines, and moves those to so many samples later. What follows may be a little
 * out of step. */
void track_go_back(track *k, int count, double later, double spliced_at);
/* Follows as many lines anew, after the buffer has changed. */
void track_again(track *k, const iq_buffer *t);
/* Now that all its lines are known, fits smooth curves to their times and frequencies. */
void track_refine(track *k, const iq_buffer *t);

#endif
