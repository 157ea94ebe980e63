/* Television standards, as tables in seconds and volts. Times count from the half-way point of a sync pulse's
 * leading edge, and lines from 1. PAL and NTSC are those of ITU-R BT.470. */
#ifndef CODEC_TELEVISION_H
#define CODEC_TELEVISION_H

#include "codec/base.h"

#define TV_DEFAULT_RATE_HZ 13.5e6
#define TV_LEAST_RATE_HZ 2.5e6
#define TV_MOST_RATE_HZ 200e6
enum { TV_VOLT = 32767 }; /* in a 16-bit sample */

typedef struct {
    const char *name;
    int lines, fields;
    double line_s, sync_s, equalising_s, broad_s;
    double edge_s;    /* a sync edge, from end to end */
    int first_broad;  /* the half line, from 0, at which the first field's broad pulses begin */
    int broad_halves; /* half lines that they take; with interlace, as many equalising pulses stand each side
                       */
    double picture_start_s, picture_s;
    int first_row[2], rows; /* the first picture line of each field, and how many it has */
    bool half_rows;         /* the frame's first and last picture lines are half lines */
    double sync_v, black_v, white_v;
    double subcarrier_hz, aspect;
} tv_standard;

extern const tv_standard tv_pal, tv_ntsc, tv_original;

typedef enum { PULSE_NONE, PULSE_LINE, PULSE_EQUALISING, PULSE_BROAD } tv_pulse;

/* The pulse that begins a half line of the frame. */
tv_pulse tv_pulse_at(const tv_standard *tv, int half);

#endif
