#include "host/port/port_receiver.h"

static void pass_to_send(void *user, const ack *reply)
{
    const ack_sink *to = &((port_receiver *)user)->acks;
    if (to->to_send)
        to->to_send(to->user, reply);
}

static void pass_heard(void *user, const ack *heard)
{
    const ack_sink *to = &((port_receiver *)user)->acks;
    if (to->heard)
        to->heard(to->user, heard);
}

bool port_receiver_open(port_receiver *r, port *p, still_rx_handler *handler, void *user, still_error *error)
{
    *r = (port_receiver){.port = p, .opened_at = monotonic_seconds(), .clipped_at = -INFINITY};
    return receiver_open(&r->receiver, p->serial ? 0 : p->channels, LINE_RATE_HZ,
                         (rx_sink){.handler = handler, .user = user, .acks = {pass_to_send, pass_heard, r}},
                         error);
}

long port_receiver_listen(port_receiver *r, still_error *error)
{
    float frames[RECEIVER_BLOCK * PORT_MOST_CHANNELS];
    const int64_t clipped = r->port->clipped;
    const long got = port_read(r->port, frames, RECEIVER_BLOCK, error);
    if (got < 0)
        return got;
    r->seconds =
        r->port->serial ? monotonic_seconds() - r->opened_at : r->seconds + (double)got / LINE_RATE_HZ;
    r->level = level_after(r->level, r->port->peak, (size_t)got);
    r->loudest = fmaxf(r->loudest, r->port->peak);
    r->clipped_at = r->port->clipped > clipped + 1 ? r->seconds : r->clipped_at;
    r->port->peak = 0;
    receiver_write(&r->receiver, frames, (size_t)got, r->seconds);
    return got;
}

void port_receiver_finish(port_receiver *r)
{
    receiver_finish(&r->receiver);
}

void port_receiver_close(port_receiver *r)
{
    receiver_clear(&r->receiver);
}
