#include "station/station.h"

void station_connect(station *s, int baud, keying radio, uint64_t seed)
{
    s->sender.transmitter.baud = baud;
    s->sender.transmitter.keying = radio;
    s->sender.random.state = seed;
    s->now = s->sender.now = 0;
    s->clipped_at = s->overrun_at = -INFINITY;
}

void station_disconnect(station *s)
{
    sender_stop(&s->sender, SEND_FAILED, "the line was lost");
    echo_forget(&s->sender.echo);
    s->level = 0;
    s->clipped_at = s->overrun_at = -INFINITY;
}

static size_t loudest_channel(const float *frames, size_t count, size_t channels)
{
    size_t loudest = 0;
    float most = 0;
    for (size_t c = 0; c < channels; c++) {
        float energy = 0;
        for (size_t i = 0; i < count; i++)
            energy += frames[i * channels + c] * frames[i * channels + c];
        if (energy > 2 * most) { /* so that it does not flit between two that are alike */
            most = energy;
            loudest = c;
        }
    }
    return loudest;
}

void station_hear(station *s, const float *frames, size_t count, int channels, float peak, long clipped)
{
    const size_t loudest = loudest_channel(frames, count, (size_t)channels);
    float *fresh = s->recent + STATION_RECENT - count;
    memmove(s->recent, s->recent + count, (STATION_RECENT - count) * sizeof *fresh);
    for (size_t i = 0; i < count; i++)
        fresh[i] = frames[i * (size_t)channels + loudest];
    s->now += (double)count / LINE_RATE_HZ;
    s->level = level_after(s->level, peak, count);
    s->clipped_at = clipped > 1 ? s->now : s->clipped_at;
    echo_hear(&s->sender.echo, fresh, count, s->now);
}

void station_show(station *s, const still_report *report)
{
    picture_keep(&s->incoming, report->picture, NULL);
    s->report = *report;
    s->report.picture = s->incoming;
    s->incoming_version++;
}

bool station_report(station *s, const still_report *report)
{
    if (echo_is_own(&s->sender.echo, report))
        return false;
    if (!report->final)
        sender_be_patient(&s->sender);
    station_show(s, report);
    return true;
}

bool station_send(station *s, outgoing *picture, still_error *error)
{
    if (s->sender.view.state == SEND_BUSY)
        return FAIL(error, "a picture is already being sent");
    sender_start(&s->sender, picture);
    return true;
}

void station_cancel(station *s)
{
    sender_stop(&s->sender, SEND_CANCELLED, NULL);
}

bool station_step(station *s, double queued_s, still_error *error)
{
    return sender_step(&s->sender, s->now, queued_s, error);
}

bool station_is_on_air(const station *s)
{
    return s->sender.transmitter.busy;
}

bool station_has_more_to_say(const station *s)
{
    return s->sender.transmitter.transmission.done < s->sender.transmitter.transmission.total;
}

size_t station_speak(station *s, double ahead_s, void *block)
{
    transmitter *t = &s->sender.transmitter;
    return t->queued_s < ahead_s ? transmitter_read(t, block) : 0;
}

void station_clear(station *s)
{
    station_disconnect(s);
    still_picture_destroy(s->incoming);
    *s = (station){0};
}
