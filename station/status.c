#include "station/status.h"

#include <stdio.h>

#include "station/mode_table.h"

#define WARNING_SECONDS 2.0 /* for which a warning stands */
#define STOPPED_SECONDS 3.5 /* with no report; the longest frame, that of the mode weak, is shorter */

static void describe_spectrum(const line_meter *meter, buffer *json)
{
    float power[METER_BINS];
    line_meter_spectrum(meter, power);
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
    describe_spectrum(&s->meter, json);
    json_number(json, "constellation_count", s->scope.count);
    json_open(json, "constellation", '[');
    for (unsigned i = 0; i < SCOPE_POINTS && i < s->scope.count; i++) {
        json_rounded(json, NULL, crealf(s->scope.points[i]), 2);
        json_rounded(json, NULL, cimagf(s->scope.points[i]), 2);
    }
    json_close(json, ']');
}

static void describe_sizes(const sending_view *v, buffer *json)
{
    char sharper[32];
    snprintf(sharper, sizeof sharper, "%u:%zu", (unsigned)v->photograph, v->delivered_bytes);
    json_number(json, "delivered_bytes", v->delivered_bytes ? (double)v->delivered_bytes : NAN);
    json_bool(json, "sharpening", v->is_sharpening);
    json_text(json, "sharper", v->state == SEND_DELIVERED && v->could_be_sharper ? sharper : NULL);
}

static void describe_outcome(const sending_view *v, buffer *json)
{
    static const char *const states[] = {"idle", "sending", "sent", "delivered", "cancelled", "failed"};
    json_text(json, "state", states[v->state]);
    json_text(json, "mode", v->mode);
    json_text(json, "remark", v->remark);
    json_rounded(json, "progress", v->progress, 3);
    json_rounded(json, "seconds", v->seconds, 1);
    describe_sizes(v, json);
    if (!(v->forecast.good_s > 0)) {
        json_text(json, "forecast", NULL);
        return;
    }
    json_open(json, "forecast", '{');
    json_rounded(json, "gone", v->sound_s, 1);
    json_rounded(json, "first", v->forecast.first_s > 0 ? v->forecast.first_s : NAN, 1);
    json_rounded(json, "good", v->forecast.good_s, 1);
    json_rounded(json, "mobile", v->forecast.mobile_s, 1);
    json_rounded(json, "poor", v->forecast.poor_s, 1);
    json_text(json, "usual_path", v->forecast.usual_path);
    json_close(json, '}');
}

static void describe_sending(const station_view *s, buffer *json)
{
    json_open(json, "sending", '{');
    describe_outcome(&s->sending, json);
    json_number(json, "run", s->sending.run);
    json_open(json, "earlier", '[');
    for (int i = 0; i < min_int(s->sending.place, STILL_MOST_ITEMS); i++) {
        json_open(json, NULL, '{');
        describe_outcome(&s->outcomes[i], json);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}

void status_of_item(const still_report *report, const char *file, buffer *json)
{
    still_report figures = *report;
    figures.bytes = NULL;
    json_report(json, &figures, file);
    json_rounded(json, "progress", report->progress, 3);
    json_rounded(json, "sharper_seconds", report->sharper_seconds > 0 ? report->sharper_seconds : NAN, 1);
    json_number(json, "size_bytes", report->ladder.bytes ? (double)report->ladder.bytes : NAN);
    json_number(json, "identity", (double)report->identity);
}

void status_of_traffic(const station_view *s, buffer *json)
{
    describe_sending(s, json);
    json_bool(json, "seems_rebuilt", s->signs.seems_rebuilt);
    if (!s->incoming.mode) {
        json_text(json, "incoming", NULL);
        return;
    }
    json_open(json, "incoming", '{');
    json_number(json, "version", s->incoming_version);
    json_bool(json, "final", s->incoming.final);
    json_bool(json, "stopped", s->meter.now - s->incoming_due_at > STOPPED_SECONDS);
    status_of_item(&s->incoming, NULL, json);
    json_close(json, '}');
}

void status_explain_recording(const driver *d, still_error *why)
{
    const rx_signs signs = station_look(d->station)->signs;
    station_look_away(d->station);
    still_error reason;
    error_set(why, "no picture found in %.1f s", d->seconds);
    error_set_code(why, ERROR_NOTHING_FOUND);
    if (rx_signs_explain(&signs, d->seconds, &reason))
        error_advise(why, reason.text);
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
    json_bool(json, "fit_chosen", s->shape.fit != STILL_FIT_DEFAULT);
    json_text(json, "size", size);
    json_number(json, "seconds", s->seconds > 0 ? s->seconds : NAN);
    json_text(json, "caption", s->caption);
    json_text(json, "callsign", s->callsign);
    json_text(json, "levels", s->full_levels ? "full" : "studio");
    json_bool(json, "photo", s->photo);
    json_number(json, "bytes", s->bytes ? (double)s->bytes : NAN);
    json_bool(json, "colour", s->shape.channels == 3);
}

/* The forms in which the page offers to send a picture. */
static void describe_forms(tx_abilities can, buffer *json)
{
    json_open(json, "pictures", '[');
    json_text(json, NULL, can.is_coded || can.is_sstv ? "photo" : "1991");
    if (can.is_coded)
        json_text(json, NULL, "exact");
    if (can.carries_all)
        json_text(json, NULL, "page");
    json_close(json, ']');
}

static void describe_abilities(buffer *json)
{
    json_open(json, "abilities", '[');
    mode_row row;
    for (int i = 0; mode_table_row(i, &row); i++) {
        json_open(json, NULL, '{');
        json_text(json, "mode", row.name);
        json_text(json, "purpose", row.purpose);
        json_bool(json, "everyday", row.is_everyday);
        describe_forms(row.can, json);
        json_bool(json, "limits", row.can.is_coded);
        json_bool(json, "levels", row.can.is_sstv);
        json_close(json, '}');
    }
    json_close(json, ']');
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
    describe_abilities(json);
}
