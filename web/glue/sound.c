/* Sound in and out: the device's, and recordings. */
#include "codec/seed.h"
#include "web/glue/phone.h"

/* The incoming picture is over. The page is to store it, and then to call phone_kept(). */
void IMPORT(keep_picture)(void);

static void on_live_report(void *user, const still_report *report)
{
    (void)user;
    if (report->final && report->picture)
        keep_picture();
}

static void on_recorded_report(void *user, const still_report *report)
{
    phone *p = user;
    if (report->picture)
        station_show(p->live.station, report);
    if (report->final && report->picture) {
        p->found++;
        keep_picture();
    }
}

bool phone_create_stations(phone *p)
{
    const station_options live = {.arriving = on_live_report, .fills_display = true};
    const station_options recording = {.arriving = on_recorded_report, .user = p};
    p->live.station = station_create(&live, &p->error);
    p->recording.station = station_create(&recording, &p->error);
    return p->live.station && p->recording.station;
}

/* An identity has 36 bits, so JavaScript's numbers hold it exactly. */
double EXPORT(phone_incoming_identity)(phone *p)
{
    const uint64_t identity = station_look(p->live.station)->incoming.identity;
    station_look_away(p->live.station);
    return (double)identity;
}

void EXPORT(phone_kept)(phone *p, double identity)
{
    station_kept(p->live.station, (uint64_t)identity);
}

/* Reports what has arrived of a picture in progress. */
void EXPORT(phone_finish)(phone *p)
{
    station_finish(p->live.station);
}

static void read_all(driver *d, page_port *from, const float *frames, size_t count)
{
    page_port_offer(from, frames, count);
    while (from->offered_count && d->in)
        driver_read(d, NULL);
}

/* The device's sound starts, or starts again. */
bool EXPORT(phone_connect)(phone *p, int rate_hz)
{
    if (!page_port_open(&p->device, 1, rate_hz, &p->error))
        return false;
    p->live = (driver){.station = p->live.station, .in = &p->device.port, .out = &p->device.port};
    return driver_start(&p->live, unrepeatable_seed(), &p->error);
}

/* Takes what the microphone has heard, and gives what to play after the `queued_s` that is waiting. True if
 * what is waiting should be dropped first. */
bool EXPORT(phone_exchange)(phone *p, const float *heard, size_t count, double queued_s)
{
    page_port *device = &p->device;
    read_all(&p->live, device, heard, count);
    device->port.queued_s = queued_s;
    device->discarded = false;
    if (!driver_write(&p->live, &p->error))
        station_cancel(p->live.station);
    *phone_giving(p) = device->played;
    device->played = (buffer){0};
    return device->discarded;
}

bool EXPORT(recording_begin)(phone *p, int channels, int rate_hz)
{
    if (!page_port_open(&p->file, channels, rate_hz, &p->error))
        return false;
    p->recording = (driver){.station = p->recording.station, .in = &p->file.port};
    const bool started = driver_start(&p->recording, 0, &p->error);
    p->found = 0;
    return started;
}

void EXPORT(recording_write)(phone *p, const float *frames, size_t count)
{
    read_all(&p->recording, &p->file, frames, count);
}

/* Returns how many pictures it held. */
int EXPORT(recording_end)(phone *p)
{
    driver_stop(&p->recording);
    return p->found;
}
