/* Watches a line's input, for whoever shows it. */
#ifndef STATION_LINE_METER_H
#define STATION_LINE_METER_H

#include "line/dsp.h"

enum { METER_RECENT = 1024, METER_BINS = 128 };

/* What a line has brought in one read. */
typedef struct {
    const void *items; /* frames, or the characters of a serial line */
    size_t count;      /* at most METER_RECENT */
    double seconds;    /* the time at its end */
    /* These are as measured before any resampling: */
    float peak;
    bool clipped;
    bool glitched; /* A port has overrun or run dry since the last block. */
} heard_block;

typedef struct {
    double now;
    float level; /* the peak, falling back slowly */
    double clipped_at, glitched_at;
    int rate_hz;
    float recent[METER_RECENT]; /* of the loudest channel */
} line_meter;

void line_meter_start(line_meter *m, int rate_hz);
void line_meter_update(line_meter *m, const heard_block *block);
/* Adds a block of sound to `recent`, and returns where it starts there. */
const float *line_meter_record(line_meter *m, const heard_block *block, int channels);
/* Of `recent`, by Welch's method: from 0 Hz to half the rate, against a full-scale tone. */
void line_meter_spectrum(const line_meter *m, float power[METER_BINS]);

#endif
