/* The receiver that suits a line: for sound with any number of channels, or for the characters of a serial
 * line. */
#ifndef STATION_RECEIVER_H
#define STATION_RECEIVER_H

#include "rx/channels.h"
#include "rx/serial.h"

/* One of the two, or zeroed none. */
typedef struct {
    rx_channels *sound;
    rx_serial *serial;
} receiver;

/* A level meter after so many more samples with that peak. It falls back in about a quarter of a second. */
static inline float level_after(float level, float peak, size_t count)
{
    return fmaxf(fmaxf(peak, 1e-6F), level * (1 - 4 * (float)count / LINE_RATE_HZ));
}

/* `channels` is 0 for a serial line. `talk` may be zeroed. */
bool receiver_open(receiver *r, int channels, still_rx_handler *handler, void *user, ack_sink talk,
                   still_error *error);
/* Frames, or the characters that had come by that time. This is where the decoding is done, so it may be
 * slow. */
void receiver_write(receiver *r, const void *items, size_t count, double seconds);
/* Reports what has arrived of a picture in progress. */
void receiver_finish(receiver *r);
void receiver_close(receiver *r);

#endif
