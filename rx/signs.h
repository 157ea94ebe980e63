/* Counts of what a receiver has recognised. By those that could not be read, the user can be told why nothing
 * came. */
#ifndef RX_SIGNS_H
#define RX_SIGNS_H

#include "codec/base.h"

typedef struct {
    long bursts;           /* of any kind, whether they were read or not */
    long garbled_frames;   /* of a fast mode, too damaged to read */
    long headless_packets; /* of a fast mode, good, but of an item that lacks its start */
    const char *fast_mode; /* of the latest of either */
    long unread_bursts;    /* of `any`, before their header could be read */
    long unread_syllables; /* of `voice`, the same */
    long newer_bursts;     /* with a header of a later version */
    long hurried_blocks;   /* in which the melody of `voice` was too fast for its pitch */
    long unknown_headers;  /* of SSTV, clear but of no mode that is known */
    int unknown_code;      /* of the latest */
} rx_signs;

/* The likely reason why so many seconds of sound gave nothing. False if there was no sign of a signal. */
bool rx_signs_explain(const rx_signs *signs, double seconds, still_error *reason);

#endif
