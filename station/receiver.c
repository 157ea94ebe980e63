#include "station/receiver.h"

shelf *receiver_shelf(receiver *r, still_error *error)
{
    if (!r->shelf)
        r->shelf = shelf_create(error);
    return r->shelf;
}

bool receiver_open(receiver *r, int channels, int rate_hz, rx_sink sink, still_error *error)
{
    sink.shelf = receiver_shelf(r, error);
    if (!sink.shelf)
        return false;
    if (channels)
        r->sound = rx_channels_create(channels, rate_hz, sink, error);
    else
        r->serial = rx_serial_create(sink, error);
    return r->sound || r->serial;
}

void receiver_write(receiver *r, const void *items, size_t count, double seconds)
{
    if (r->serial)
        rx_serial_write(r->serial, items, count, seconds);
    if (r->sound)
        rx_channels_write(r->sound, items, count);
}

void receiver_finish(receiver *r)
{
    if (r->serial)
        rx_serial_finish(r->serial);
    if (r->sound)
        rx_channels_finish(r->sound);
}

const rx_sink *receiver_sink(const receiver *r)
{
    if (r->serial)
        return rx_serial_sink(r->serial);
    return r->sound ? rx_channels_sink(r->sound) : NULL;
}

void receiver_close(receiver *r)
{
    rx_serial_destroy(r->serial);
    rx_channels_destroy(r->sound);
    r->serial = NULL;
    r->sound = NULL;
    if (r->shelf)
        shelf_change_source(r->shelf);
}

void receiver_clear(receiver *r)
{
    receiver_close(r);
    shelf_destroy(r->shelf);
    r->shelf = NULL;
}
