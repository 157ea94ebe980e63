#include "station/receiver.h"

bool receiver_open(receiver *r, int channels, still_rx_handler *handler, void *user, ack_sink talk,
                   still_error *error)
{
    *r = (receiver){0};
    if (channels && (r->sound = rx_channels_create(channels, LINE_RATE_HZ, handler, user, error)))
        rx_channels_set_acks(r->sound, talk);
    if (!channels && (r->serial = rx_serial_create(handler, user, error)))
        rx_serial_set_acks(r->serial, talk);
    return r->sound || r->serial;
}

void receiver_write(receiver *r, const void *items, size_t count, double seconds)
{
    if (r->serial)
        rx_serial_write(r->serial, items, count, seconds);
    else
        rx_channels_write(r->sound, items, count);
}

void receiver_finish(receiver *r)
{
    if (r->serial)
        rx_serial_finish(r->serial);
    if (r->sound)
        rx_channels_finish(r->sound);
}

void receiver_close(receiver *r)
{
    rx_serial_destroy(r->serial);
    rx_channels_destroy(r->sound);
    *r = (receiver){0};
}
