#include "station/json.h"

#include <math.h>
#include <string.h>

#include "codec/utf8.h"

static void begin_value(buffer *b, const char *key)
{
    if (b->size && !strchr("{[", b->bytes[b->size - 1]))
        buffer_add(b, ", ", 2);
    if (key)
        buffer_printf(b, "\"%s\": ", key);
}

void json_open(buffer *b, const char *key, char bracket)
{
    begin_value(b, key);
    buffer_add(b, &bracket, 1);
}

void json_close(buffer *b, char bracket)
{
    buffer_add(b, &bracket, 1);
}

void json_text(buffer *b, const char *key, const char *text)
{
    begin_value(b, key);
    buffer_printf(b, text ? "\"" : "null");
    while (text && *text) {
        const char *start = text;
        const int32_t code = utf8_next(&text);
        if (code == '"' || code == '\\')
            buffer_printf(b, "\\%c", code);
        else if (code < ' ' || (code >= 0x7F && code < 0xA0))
            buffer_printf(b, "\\u%04x", code < 0 ? 0xFFFD : (unsigned)code);
        else
            buffer_add(b, start, (size_t)(text - start));
    }
    if (text)
        buffer_add_byte(b, '"');
}

void json_number(buffer *b, const char *key, double number)
{
    begin_value(b, key);
    if (isfinite(number))
        buffer_printf(b, number == floor(number) ? "%.15g" : "%.9g", number + 0.0);
    else
        buffer_printf(b, "null");
}

void json_rounded(buffer *b, const char *key, double number, int decimals)
{
    json_number(b, key, round(number * pow(10, decimals)) / pow(10, decimals));
}

void json_bool(buffer *b, const char *key, bool truth)
{
    begin_value(b, key);
    buffer_printf(b, truth ? "true" : "false");
}

const char *kind_name(still_kind kind)
{
    static const char *const names[] = {
        [STILL_PICTURE] = "picture", [STILL_TEXT] = "text", [STILL_FILE] = "file", [STILL_SEALED] = "sealed"};
    return names[kind];
}

static void json_item(buffer *b, const still_report *report)
{
    const still_place *place = &report->place;
    json_text(b, "kind", kind_name(report->kind));
    json_text(b, "name", *report->name ? report->name : NULL);
    json_text(b, "text", report->kind == STILL_TEXT ? (const char *)report->bytes : NULL);
    json_number(b, "bytes", report->bytes ? (double)report->size : NAN);
    json_number(b, "number", max_int(report->number, 1));
    json_number(b, "of", max_int(report->of, 1));
    json_bool(b, "private", report->is_private);
    json_text(b, "taken", *place->time ? place->time : NULL);
    json_rounded(b, "latitude", place->has_position ? place->latitude : NAN, 6);
    json_rounded(b, "longitude", place->has_position ? place->longitude : NAN, 6);
}

/* Of a batch too large for one sound, only the first numbers that it lacks are listed. */
static void json_arrival(buffer *b, const still_arrival *a)
{
    json_number(b, "entry", a->entry ? (double)a->entry : NAN);
    json_number(b, "sending", a->sending ? (double)a->sending : NAN);
    json_number(b, "began_ms", a->began > 0 ? round(1000 * a->began) : NAN);
    json_bool(b, "redundant", a->is_redundant);
    json_open(b, "missing", '[');
    int room = STILL_MOST_ITEMS;
    for (int i = 0; i < a->missing.count; i++)
        for (int number = a->missing.runs[i].first; number <= a->missing.runs[i].last && room;
             number++, room--)
            json_number(b, NULL, number);
    json_close(b, ']');
}

void json_report(buffer *b, const still_report *report, const char *file)
{
    json_text(b, "mode", report->mode);
    json_text(b, "file", file);
    json_number(b, "width", report->picture ? (double)report->picture->width : NAN);
    json_number(b, "height", report->picture ? (double)report->picture->height : NAN);
    json_bool(b, "complete", report->complete);
    json_bool(b, "verified", report->verified);
    json_bool(b, "lossy", report->lossy);
    json_text(b, "caption", *report->whole_caption ? report->whole_caption : NULL);
    json_text(b, "callsign", *report->callsign ? report->callsign : NULL);
    json_bool(b, "reversed", report->reversed);
    json_rounded(b, "snr_db", report->snr_db, 1);
    json_rounded(b, "seconds", report->seconds, 2);
    json_rounded(b, "start_seconds", report->start_seconds, 2);
    json_rounded(b, "shift_hz", report->shift_hz, 1);
    json_rounded(b, "clock_ppm", report->clock_ppm, 0);
    json_number(b, "lost_pixels", (double)report->lost_pixels);
    json_number(b, "damaged_pixels", (double)report->damaged_pixels);
    json_rounded(b, "more_seconds", report->more_seconds > 0 ? report->more_seconds : NAN, 1);
    json_item(b, report);
    json_bool(b, "sharpening", report->is_sharpening);
    json_bool(b, "poor", report->is_poor);
    json_bool(b, "live", report->is_live);
    json_text(b, "time", *report->time ? report->time : NULL);
    json_number(b, "frequency_hz", report->frequency_hz > 0 ? report->frequency_hz : NAN);
    json_arrival(b, &report->arrival);
}

void json_difference(buffer *b, const difference *d)
{
    json_bool(b, "identical", !d->wrong_pixels);
    json_number(b, "bits", (double)d->bits);
    json_number(b, "wrong_bits", (double)d->wrong_bits);
    json_number(b, "bit_error_rate", (double)d->wrong_bits / (double)d->bits);
    json_number(b, "pixels", (double)d->pixels);
    json_number(b, "wrong_pixels", (double)d->wrong_pixels);
    json_number(b, "pixel_error_rate", (double)d->wrong_pixels / (double)d->pixels);
    json_rounded(b, "psnr_db", difference_psnr_db(d), 2);
}

void json_error(buffer *b, const still_error *error)
{
    /* Only the codes that a page has a use for are published. */
    static const char *const codes[ERROR_CODES] = {
        [ERROR_PICTURE_REFUSED] = "unreadable-picture", [ERROR_NOTHING_FOUND] = "nothing-found"};
    json_text(b, "error", error->text);
    json_text(b, "advice", *error_advice(error) ? error_advice(error) : NULL);
    json_text(b, "code", codes[error_code_of(error)]);
}
