/* What arrives: through the device's sound, or from a recording. */
#include "codec/seed.h"
#include "rx/parcel_reader.h"
#include "rx/report.h"
#include "web/glue/phone.h"

/* An item is over, or a size of a photograph has come. The page is to store it, and then to call
 * phone_kept(). A picture's content is RGBA. */
void IMPORT(keep_item)(const char *json, const uint8_t *content, size_t size);
/* The page is to store these in place of the last, or to remove those if there are none. */
void IMPORT(keep_unfinished)(const uint8_t *bytes, size_t size);
double IMPORT(utc_milliseconds)(void);

static double clock_seconds(void)
{
    return utc_milliseconds() / 1000;
}

static void hand_over(void *user, const still_report *report)
{
    (void)user;
    const bool is_handed_over = report->ladder.bytes && report->complete && !report->ladder.is_new;
    if (!report_is_to_keep(report) || is_handed_over)
        return;
    buffer json = {0}, content = {0};
    json_open(&json, NULL, '{');
    status_of_item(report, NULL, &json);
    json_close(&json, '}');
    add_pixels(&content, report->picture);
    if (report->bytes)
        buffer_add(&content, report->bytes, report->size);
    if (!json.failed && !content.failed)
        keep_item(buffer_text(&json), content.bytes, content.size);
    buffer_free(&json);
    buffer_free(&content);
}

static void on_recorded_report(void *user, const still_report *report)
{
    phone *p = user;
    if (report->final && report_has_content(report))
        p->found++;
    hand_over(p, report);
}

bool phone_create_stations(phone *p)
{
    const station_options live = {.arriving = hand_over, .clock = clock_seconds, .fills_display = true};
    p->live.station = station_create(&live, &p->error);
    const station_options recording = {
        .arriving = on_recorded_report, .user = p, .audience = p->live.station};
    p->recording.station = station_create(&recording, &p->error);
    return p->live.station && p->recording.station;
}

/* Hands over what an age file holds. */
bool EXPORT(phone_unseal)(phone *p, uint8_t *bytes, size_t size, const char *passphrase)
{
    const still_report sealed = report_of_sealed_file(&(buffer){.bytes = bytes, .size = size});
    return still_unseal(&sealed, passphrase, hand_over, NULL, &p->error);
}

/* An identity has 36 bits, so JavaScript's numbers hold it exactly. */
void EXPORT(phone_kept)(phone *p, double identity)
{
    station_kept(p->live.station, (uint64_t)identity);
}

static void offer_unfinished(phone *p)
{
    buffer bytes = {0};
    if (station_save_unfinished_if_due(p->live.station, &bytes))
        keep_unfinished(bytes.bytes, bytes.size);
    buffer_free(&bytes);
}

bool EXPORT(phone_restore_unfinished)(phone *p, const uint8_t *bytes, size_t size)
{
    return station_restore_unfinished(p->live.station, bytes, size, &p->error);
}

/* Reports what has arrived of a picture in progress. */
void EXPORT(phone_finish)(phone *p)
{
    station_finish(p->live.station);
    offer_unfinished(p);
}

static void read_all(driver *d, page_port *from, const float *frames, size_t count)
{
    page_port_offer(from, frames, count);
    while (from->offered_count && d->in)
        driver_read(d, NULL);
}

/* The device's sound starts, or starts again. What is being sent or received goes on, if the line's rate
 * stays. */
bool EXPORT(phone_connect)(phone *p, int rate_hz)
{
    const int line_hz = p->device.port.line_rate_hz;
    if (!page_port_open(&p->device, 1, rate_hz, &p->error))
        return false;
    if (p->live.in && p->device.port.line_rate_hz == line_hz) {
        p->device.port.clipped = p->live.clipped;
        return true;
    }
    p->live = (driver){
        .station = p->live.station, .in = &p->device.port, .out = &p->device.port, .coder = phone_coder(p)};
    return driver_start(&p->live, unrepeatable_seed(), &p->error);
}

/* Takes what the microphone has heard, and gives what to play after the `queued_s` that is waiting. True if
 * what is waiting should be dropped first. */
bool EXPORT(phone_exchange)(phone *p, const float *heard, size_t count, double queued_s)
{
    page_port *device = &p->device;
    read_all(&p->live, device, heard, count);
    offer_unfinished(p);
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

/* Returns how many items it held. If none, the error says why. */
int EXPORT(recording_end)(phone *p)
{
    driver_stop(&p->recording);
    offer_unfinished(p);
    status_explain_recording(&p->recording, &p->error);
    return p->found;
}
