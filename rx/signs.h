/* Counts of what a receiver has recognised. By those that could not be read, the user can be told why nothing
 * came. */
#ifndef RX_SIGNS_H
#define RX_SIGNS_H

#include "line/waveforms.h"

typedef struct {
    long bursts;                     /* of any kind, whether they were read or not */
    long garbled_frames;             /* of a fast mode, too damaged to read */
    long headless_packets;           /* of a fast mode, good, but of an item that lacks its start */
    const char *fast_mode;           /* of the latest of either */
    long newer_bursts;               /* with a header of a later version */
    long unread_bursts[BURST_KINDS]; /* before their header could be read */
    const char *hurried_mode;        /* whose rhythm was too fast for its pitch; else NULL */
    long empty_periods;              /* of a rhythm in which no burst was read */
    const char *rebuilt_mode;        /* of the latest */
    bool seems_rebuilt;              /* Such a rhythm is going on, or has just stopped. */
    long unknown_headers;            /* of SSTV, clear but of no mode that is known */
    int unknown_code;                /* of the latest */
} rx_signs;

void rx_signs_note(rx_signs *signs, const waveform *w, burst_sign sign);
/* The likely reason why so many seconds of sound gave nothing. False if there was no sign of a signal. */
bool rx_signs_explain(const rx_signs *signs, double seconds, still_error *reason);

#endif
