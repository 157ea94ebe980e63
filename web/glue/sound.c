/* Sound in and out: the device's, at its own rate, and recordings. */
#include "station/clipping.h"
#include "web/glue/phone.h"

enum { RESAMPLER_QUALITY = 5 }; /* of 10: flat to 3600 Hz */
enum { MOST_RATIO = 48 };       /* 384 kHz */
/* The worker also decodes, and on a slow phone one step of that can take most of a second. */
#define AHEAD_SECONDS 1.5

/* The incoming picture is over, and is to be kept. */
void IMPORT(keep_picture)(void);

static void on_live_report(void *user, const still_report *report)
{
    if (station_report(&((phone *)user)->station, report) && report->final)
        keep_picture();
}

static void on_recorded_report(void *user, const still_report *report)
{
    phone *p = user;
    station_show(&p->station, report);
    p->found += report->final;
    if (report->final)
        keep_picture();
}

/* Reports what has arrived of a picture in progress. */
void EXPORT(phone_finish)(phone *p)
{
    receiver_finish(&p->live);
}

/* The device's sound starts, or starts again. */
bool EXPORT(phone_connect)(phone *p, unsigned rate_hz, unsigned seed)
{
    if (rate_hz < LINE_RATE_HZ || rate_hz > MOST_RATIO * LINE_RATE_HZ)
        return FAIL(&p->error, "the device's sound runs at %u Hz, which cannot be used", rate_hz);
    receiver_close(&p->live);
    station_disconnect(&p->station);
    station_connect(&p->station, 0, (keying){0}, seed);
    p->in = p->in ? p->in : speex_resampler_init(1, rate_hz, LINE_RATE_HZ, RESAMPLER_QUALITY, NULL);
    p->out = p->out ? p->out : speex_resampler_init(1, LINE_RATE_HZ, rate_hz, RESAMPLER_QUALITY, NULL);
    return ((p->in && p->out) || FAIL(&p->error, OUT_OF_MEMORY)) &&
           receiver_open(
               &p->live, 1, LINE_RATE_HZ,
               (rx_sink){.handler = on_live_report, .user = p, .acks = sender_talk(&p->station.sender)},
               &p->error);
}

void EXPORT(phone_hear)(phone *p, const float *samples, unsigned count)
{
    float peak = 0;
    for (unsigned i = 0; i < count; i++)
        peak = fmaxf(peak, fabsf(samples[i]));
    const long clipped = clipped_samples(samples, count, 1);
    while (count && p->live.sound) {
        float heard[STATION_RECENT];
        spx_uint32_t used = count, made = STATION_RECENT;
        speex_resampler_process_float(p->in, 0, samples, &used, heard, &made);
        station_hear(&p->station, heard, made, 1, peak, clipped);
        receiver_write(&p->live, heard, made, p->station.now);
        p->station.scope = rx_channels_sink(p->live.sound)->scope;
        samples += used;
        count -= used;
    }
}

static void resample_out(phone *p, const float *samples, spx_uint32_t count)
{
    while (count) {
        float played[TRANSMITTER_BLOCK];
        spx_uint32_t used = count, made = COUNT(played);
        speex_resampler_process_float(p->out, 0, samples, &used, played, &made);
        buffer_add(&p->given, played, made * sizeof *played);
        samples += used;
        count -= used;
    }
}

/* Gives what to play after the `queued_s` that is waiting. That is nothing when it has nothing to say, since
 * queued silence would hold up an answer. True if what is waiting should be dropped first, as the far end has
 * the picture. */
bool EXPORT(phone_speak)(phone *p, double queued_s)
{
    const bool was_sending = p->station.sender.view.state == SEND_BUSY;
    phone_giving(p);
    if (!station_step(&p->station, queued_s, &p->error))
        sender_stop(&p->station.sender, SEND_FAILED, OUT_OF_MEMORY);
    float block[TRANSMITTER_BLOCK];
    for (size_t count; station_has_more_to_say(&p->station) &&
                       (count = station_speak(&p->station, AHEAD_SECONDS, block));) {
        resample_out(p, block, (spx_uint32_t)count);
        if (!station_has_more_to_say(&p->station))
            resample_out(p, (const float[LINE_STEP / 2]){0}, LINE_STEP / 2); /* to empty the filter */
    }
    return was_sending && p->station.sender.view.state == SEND_DELIVERED;
}

/* A recording, at 8000 Hz. */
bool EXPORT(recording_begin)(phone *p, int channels)
{
    p->found = 0;
    receiver_close(&p->recording);
    return receiver_open(&p->recording, channels, LINE_RATE_HZ,
                         (rx_sink){.handler = on_recorded_report, .user = p}, &p->error);
}

void EXPORT(recording_write)(phone *p, const float *frames, size_t count)
{
    receiver_write(&p->recording, frames, count, 0);
}

/* Returns how many pictures it held. */
int EXPORT(recording_end)(phone *p)
{
    receiver_finish(&p->recording);
    receiver_close(&p->recording);
    return p->found;
}
