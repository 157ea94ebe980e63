/* Reads a port of any kind into the receiver that suits it, and keeps an eye on the level. */
#ifndef HOST_PORT_PORT_RECEIVER_H
#define HOST_PORT_PORT_RECEIVER_H

#include "host/port/port.h"
#include "station/station.h"

enum { RECEIVER_BLOCK = 400 }; /* frames */

typedef struct {
    port *port; /* borrowed */
    receiver receiver;
    ack_sink acks;
    double opened_at;
    double seconds; /* heard so far */
    float level;    /* the peak, falling back slowly */
    double clipped_at;
    float loudest; /* since the caller last cleared it */
} port_receiver;

bool port_receiver_open(port_receiver *r, port *p, still_rx_handler *handler, void *user, still_error *error);
/* Hears one block. Returns as port_read() does. */
long port_receiver_listen(port_receiver *r, still_error *error);
/* Reports what has arrived of a picture in progress. */
void port_receiver_finish(port_receiver *r);
void port_receiver_close(port_receiver *r);

#endif
