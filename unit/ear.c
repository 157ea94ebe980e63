#include "unit/ear.h"

bool ear_open(ear *e, port *p, still_rx_handler *handler, void *user, still_error *error)
{
    *e = (ear){.port = p, .opened_at = monotonic_seconds()};
    if (p->serial)
        e->serial = rx_serial_create(handler, user, error);
    else
        e->sound = rx_channels_create(p->channels, handler, user, error);
    return e->serial || e->sound;
}

void ear_talk(ear *e, rx_talk talk)
{
    if (e->serial)
        rx_serial_talk(e->serial, talk);
    else
        rx_channels_talk(e->sound, talk);
}

long ear_listen(ear *e, still_error *error)
{
    const long got = port_read(e->port, e->frames, EAR_BLOCK, error);
    if (got < 0)
        return got;
    if (e->serial) {
        e->seconds = monotonic_seconds() - e->opened_at;
        rx_serial_write(e->serial, (const uint8_t *)e->frames, (size_t)got, e->seconds);
        return got;
    }
    e->seconds += (double)got / LINE_RATE_HZ;
    e->level = fmaxf(fmaxf(e->port->peak, 1e-6F), e->level * (1 - 4 * (float)got / LINE_RATE_HZ));
    e->loudest = fmaxf(e->loudest, e->port->peak);
    e->port->peak = 0;
    rx_channels_write(e->sound, e->frames, (size_t)got);
    return got;
}

void ear_loudest_channel(const ear *e, size_t count, float *samples)
{
    const size_t channels = (size_t)e->port->channels;
    size_t loudest = 0;
    float most = 0;
    for (size_t c = 0; c < channels; c++) {
        float energy = 0;
        for (size_t i = 0; i < count; i++)
            energy += e->frames[i * channels + c] * e->frames[i * channels + c];
        if (energy > 2 * most) { /* so that it does not flit between two that are alike */
            most = energy;
            loudest = c;
        }
    }
    for (size_t i = 0; i < count; i++)
        samples[i] = e->frames[i * channels + loudest];
}

void ear_finish(ear *e)
{
    if (e->serial)
        rx_serial_finish(e->serial);
    if (e->sound)
        rx_channels_finish(e->sound);
}

void ear_close(ear *e)
{
    rx_serial_destroy(e->serial);
    rx_channels_destroy(e->sound);
    e->serial = NULL;
    e->sound = NULL;
}
