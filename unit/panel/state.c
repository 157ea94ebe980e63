#include "unit/panel/state.h"

#include <stdio.h>
#include <unistd.h>

#include "line/fft.h"
#include "unit/json.h"

enum { SPECTRUM_SIZE = 256 };
#define WARNING_SECONDS 2.0 /* for which a warning stands */

/* Welch's method, from 0 to 4000 Hz, in dB against a full-scale tone. */
static void describe_spectrum(const float *recent, buffer *json)
{
    enum { WINDOWS = 2 * STATION_RECENT / SPECTRUM_SIZE - 1 };
    fft *transform = fft_create(SPECTRUM_SIZE, false, NULL);
    float power[SPECTRUM_SIZE / 2] = {0};
    for (int w = 0; transform && w < WINDOWS; w++) {
        cplx in[SPECTRUM_SIZE], out[SPECTRUM_SIZE];
        for (int i = 0; i < SPECTRUM_SIZE; i++)
            in[i] = recent[w * SPECTRUM_SIZE / 2 + i] * (1 - cosf((float)(TAU * i / SPECTRUM_SIZE))) *
                    (2.0F / SPECTRUM_SIZE);
        fft_run(transform, in, out);
        for (int i = 0; i < COUNT(power); i++)
            power[i] += power_of(out[i]) / WINDOWS;
    }
    fft_destroy(transform);
    json_open(json, "spectrum_db", '[');
    for (int i = 0; i < COUNT(power); i++)
        json_rounded(json, NULL, power_to_db(power[i]), 0);
    json_close(json, ']');
}

static void describe_line(const station_view *v, buffer *json)
{
    json_open(json, "line", '{');
    json_bool(json, "connected", v->connected);
    json_bool(json, "serial", v->serial);
    json_text(json, "output", v->output);
    json_text(json, "input", v->input);
    json_text(json, "trouble", *v->trouble.text ? v->trouble.text : NULL);
    json_rounded(json, "level_db", power_to_db(v->level * v->level), 1);
    json_bool(json, "clipping", monotonic_seconds() - v->clipped_at < WARNING_SECONDS);
    json_bool(json, "overrun", monotonic_seconds() - v->overrun_at < WARNING_SECONDS);
    describe_spectrum(v->recent, json);
    json_number(json, "constellation_count", v->scope.count);
    json_open(json, "constellation", '[');
    for (unsigned i = 0; i < SCOPE_POINTS && i < v->scope.count; i++) {
        json_rounded(json, NULL, crealf(v->scope.points[i]), 2);
        json_rounded(json, NULL, cimagf(v->scope.points[i]), 2);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void describe_traffic(const station_view *v, buffer *json)
{
    static const char *const states[] = {"idle", "sending", "sent", "delivered", "cancelled", "failed"};
    json_open(json, "sending", '{');
    json_text(json, "state", states[v->sending.state]);
    json_text(json, "mode", v->sending.mode);
    json_text(json, "remark", v->sending.remark);
    json_rounded(json, "progress", v->sending.progress, 3);
    json_close(json, '}');
    if (!v->incoming) {
        json_text(json, "incoming", NULL);
        return;
    }
    json_open(json, "incoming", '{');
    json_number(json, "version", v->incoming_version);
    json_bool(json, "final", v->report.final);
    json_rounded(json, "progress", v->report.progress, 3);
    json_report(json, &v->report, NULL);
    json_close(json, '}');
}

static void describe_settings(const desk *d, buffer *json)
{
    static const char *const fits[] = {"crop", "crop", "pad", "stretch"};
    const settings *s = &d->settings;
    char size[32] = "";
    if (s->wish.width)
        snprintf(size, sizeof size, "%dx%d", s->wish.width, s->wish.height);
    json_open(json, "settings", '{');
    json_text(json, "mode", s->mode);
    json_number(json, "level", s->level_db);
    json_number(json, "snr", d->wire ? s->snr_db : NAN);
    json_text(json, "fit", fits[s->wish.fit]);
    json_text(json, "size", size);
    json_number(json, "seconds", s->seconds > 0 ? s->seconds : NAN);
    json_text(json, "caption", s->caption);
    json_bool(json, "colour", s->wish.channels == 3);
    json_text(json, "device", s->cards.output);
    json_text(json, "input-device", s->cards.input);
    json_close(json, '}');
    json_open(json, "outgoing", '{');
    json_number(json, "version", d->version);
    json_number(json, "width", d->picture->width);
    json_number(json, "height", d->picture->height);
    json_number(json, "channels", d->picture->channels);
    json_bool(json, "coded", settings_are_coded(s));
    json_number(json, "bits", d->picture->bits);
    json_rounded(json, "seconds", d->seconds, 2);
    json_close(json, '}');
}

void state_describe(desk *d, buffer *json)
{
    json_number(json, "process", getpid());
    json_bool(json, "demo", d->wire != NULL);
    const station_view *seen = station_look(d->station);
    const station_view copy = *seen;
    describe_traffic(seen, json);
    station_look_away(d->station);
    describe_line(&copy, json);
    pthread_mutex_lock(&d->lock);
    describe_settings(d, json);
    pthread_mutex_unlock(&d->lock);
    json_open(json, "gallery", '{');
    gallery_describe(d->gallery, json);
    json_close(json, '}');
}
