/* Listens on a port of any kind, with the receiver that suits it, and keeps an eye on the level. */
#ifndef UNIT_EAR_H
#define UNIT_EAR_H

#include "line/port/port.h"
#include "rx/channels.h"
#include "rx/serial.h"

enum { EAR_BLOCK = 400 }; /* frames */

typedef struct {
    port *port; /* borrowed */
    rx_channels *sound;
    rx_serial *serial;
    double opened_at;
    double seconds; /* heard so far */
    float level;    /* the peak, falling back slowly */
    float loudest;  /* since the caller last cleared it */
    float frames[EAR_BLOCK * PORT_MOST_CHANNELS];
} ear;

bool ear_open(ear *e, port *p, still_rx_handler *handler, void *user, still_error *error);
void ear_talk(ear *e, rx_talk talk);
/* Hears one block, which it leaves in `frames`. Returns as port_read() does. */
long ear_listen(ear *e, still_error *error);
/* Of the first `count` frames of that block. */
void ear_loudest_channel(const ear *e, size_t count, float *samples);
/* Reports what has arrived of a picture in progress. */
void ear_finish(ear *e);
void ear_close(ear *e);

#endif
