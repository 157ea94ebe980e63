/* The receiver that suits a line: for sound with any number of channels, or for the characters of a serial
 * line. */
#ifndef STATION_RECEIVER_H
#define STATION_RECEIVER_H

#include "rx/channels.h"
#include "rx/serial.h"
#include "rx/shelf.h"

/* Starts zeroed. While it is open, it has one of the two kinds. */
typedef struct {
    rx_channels *sound;
    rx_serial *serial;
    shelf *shelf; /* lasts from one line to the next */
} receiver;

/* `channels` is 0 for a serial line. */
bool receiver_open(receiver *r, int channels, int rate_hz, rx_sink sink, still_error *error);
/* Takes frames, or the characters that had come by that time. The decoding is done here, so it may be slow.
 */
void receiver_write(receiver *r, const void *items, size_t count, double seconds);
/* Reports what has arrived of a picture in progress. */
void receiver_finish(receiver *r);
/* NULL if memory runs out. */
shelf *receiver_shelf(receiver *r, still_error *error);
/* NULL if the receiver is closed. */
const rx_sink *receiver_sink(const receiver *r);
/* What is unfinished stays, for the next line to add to. */
void receiver_close(receiver *r);
/* Closes it, and frees that too. */
void receiver_clear(receiver *r);

#endif
