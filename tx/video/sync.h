/* The sync separator: finds line sync in a composite signal of unknown level and polarity, then follows it
 * from line to line. Each line is timed by its own edge and clamped on its own back porch, which takes out
 * jitter and hum. Times are in samples. */
#ifndef TX_VIDEO_SYNC_H
#define TX_VIDEO_SYNC_H

#include "codec/base.h"

#define SYNC_SEARCH_S 0.021 /* of signal that a search needs: sure to hold a field sync */

/* A stretch of the signal. */
typedef struct {
    const float *samples;
    int64_t first; /* the time of samples[0] */
    long count;
    double per_us;
} waveform;

typedef struct {
    double time, period; /* of the next line, as expected */
    float blank, height; /* sync lies at blank - height, so height is negative if the signal is inverted */
    int missed;          /* lines in a row */
} sync_lock;

typedef struct {
    double time;
    float blank, height;
    bool broad[2]; /* each half of the line */
} sync_line;

/* The mean of the samples from one time to another; they may lie partly outside. */
float waveform_mean(const waveform *w, double from, double to);

/* Searches from `from` to the end. On success the lock expects the first whole line after `from`. */
bool sync_find(const waveform *w, int64_t from, sync_lock *lock);
/* Measures the line that the lock expects, and moves the lock on by `direction`, 1 or -1. */
sync_line sync_follow(const waveform *w, sync_lock *lock, int direction);

#endif
