#include "station/status.h"

#include <stdio.h>

#include "line/fft.h"

enum { SPECTRUM_SIZE = 256 };
#define WARNING_SECONDS 2.0 /* for which a warning stands */

/* Welch's method, from 0 Hz to half the rate, in dB against a full-scale tone. */
static void describe_spectrum(const float *recent, buffer *json)
{
    enum { WINDOWS = 2 * METER_RECENT / SPECTRUM_SIZE - 1 };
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

void status_of_line(const station_view *s, buffer *json)
{
    json_rounded(json, "level_db", power_to_db(s->meter.level * s->meter.level), 1);
    json_bool(json, "clipping", s->meter.now - s->meter.clipped_at < WARNING_SECONDS);
    json_bool(json, "overrun", s->meter.now - s->meter.glitched_at < WARNING_SECONDS);
    describe_spectrum(s->meter.recent, json);
    json_number(json, "constellation_count", s->scope.count);
    json_open(json, "constellation", '[');
    for (unsigned i = 0; i < SCOPE_POINTS && i < s->scope.count; i++) {
        json_rounded(json, NULL, crealf(s->scope.points[i]), 2);
        json_rounded(json, NULL, cimagf(s->scope.points[i]), 2);
    }
    json_close(json, ']');
}

void status_of_traffic(const station_view *s, buffer *json)
{
    static const char *const states[] = {"idle", "sending", "sent", "delivered", "cancelled", "failed"};
    json_open(json, "sending", '{');
    json_text(json, "state", states[s->sending.state]);
    json_text(json, "mode", s->sending.mode);
    json_text(json, "remark", s->sending.remark);
    json_rounded(json, "progress", s->sending.progress, 3);
    json_close(json, '}');
    if (!s->incoming.mode) {
        json_text(json, "incoming", NULL);
        return;
    }
    json_open(json, "incoming", '{');
    json_number(json, "version", s->incoming_version);
    json_bool(json, "final", s->incoming.final);
    json_rounded(json, "progress", s->incoming.progress, 3);
    json_report(json, &s->incoming, NULL);
    json_close(json, '}');
}

void status_of_settings(const settings *s, buffer *json)
{
    static const char *const fits[] = {"crop", "crop", "pad", "stretch"};
    char size[32] = "";
    if (s->shape.width)
        snprintf(size, sizeof size, s->shape.height < 0 ? "%d" : "%dx%d", s->shape.width, s->shape.height);
    json_text(json, "mode", s->mode);
    json_number(json, "level", level_or_default(s->level_db));
    json_text(json, "fit", fits[s->shape.fit]);
    json_text(json, "size", size);
    json_number(json, "seconds", s->seconds > 0 ? s->seconds : NAN);
    json_text(json, "caption", s->caption);
    json_text(json, "callsign", s->callsign);
    json_text(json, "levels", s->full_levels ? "full" : "studio");
    json_bool(json, "photo", s->photo);
    json_number(json, "bytes", s->bytes ? (double)s->bytes : NAN);
    json_bool(json, "colour", s->shape.channels == 3);
}

void status_of_draft(const draft_view *v, buffer *json)
{
    json_open(json, "outgoing", '{');
    json_number(json, "version", v->version);
    json_number(json, "width", v->picture->width);
    json_number(json, "height", v->picture->height);
    json_number(json, "channels", v->picture->channels);
    json_bool(json, "coded", settings_mode(&v->settings).family->link);
    json_number(json, "bits", v->picture->bits);
    json_rounded(json, "seconds", v->seconds, 2);
    json_bool(json, "lossy", v->lossy);
    json_bool(json, "sent", v->sent);
    json_close(json, '}');
}

void status_of_modes(buffer *json)
{
    json_open(json, "modes", '[');
    json_text(json, NULL, AUTO_MODE);
    for (int i = 0; still_tx_mode(i); i++)
        if (tx_mode_adapts(still_tx_mode(i)))
            json_text(json, NULL, still_tx_mode(i));
    for (int i = 0; still_tx_mode(i); i++)
        if (!tx_mode_adapts(still_tx_mode(i)))
            json_text(json, NULL, still_tx_mode(i));
    json_close(json, ']');
}
