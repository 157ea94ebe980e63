#include "host/image/label.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/image/formats.h"
#include "host/image/image.h"
#include "host/image/place.h"
#include "station/gaps.h"
#include "station/json.h"

/* The chunk's keyword, no compression, no language and no translation. */
static const char opening[] = "stillphone\0\0\0\0";

static void write_arrival(const still_arrival *a, buffer *out)
{
    buffer_printf(out, "entry=%" PRIu64 "\nsending=%" PRIu64 "\n", a->entry, a->sending);
    buffer_printf(out, "began=%.3f\nredundant=%d\nmissing=", a->began, a->is_redundant);
    gaps_write(&a->missing, out);
    buffer_add_byte(out, '\n');
}

void label_write(const still_report *r, buffer *out)
{
    buffer_printf(out, "mode=%s\nsnr_db=%.1f\nseconds=%.2f\n", r->mode, r->snr_db, r->seconds);
    buffer_printf(out, "complete=%d\nverified=%d\nlossy=%d\n", r->complete, r->verified, r->lossy);
    buffer_printf(out, "callsign=%s\ncaption=%s\n", r->callsign, r->whole_caption);
    buffer_printf(out, "kind=%s\nname=%s\nnumber=%d\nof=%d\n", kind_name(r->kind), r->name, r->number, r->of);
    buffer_printf(out, "private=%d\nlost_pixels=%ld\ndamaged_pixels=%ld\nmore_seconds=%.1f\n", r->is_private,
                  r->lost_pixels, r->damaged_pixels, r->more_seconds);
    buffer_printf(out, "progress=%.3f\nidentity=%" PRIu64 "\nshift_hz=%.1f\nreversed=%d\n", r->progress,
                  r->identity, r->shift_hz, r->reversed);
    buffer_printf(out, "poor=%d\nlive=%d\ntime=%s\n", r->is_poor, r->is_live, r->time);
    if (r->frequency_hz > 0)
        buffer_printf(out, "frequency_hz=%.0f\n", r->frequency_hz);
    if (r->ladder.bytes)
        buffer_printf(out, "size_bytes=%zu\nsharpening=%d\n", r->ladder.bytes, r->is_sharpening);
    if (r->arrival.entry)
        write_arrival(&r->arrival, out);
}

void label_encode_picture(const still_report *report, image_type type, buffer *out)
{
    buffer text = {0};
    if (type == IMAGE_PNG)
        buffer_add(&text, opening, sizeof opening);
    label_write(report, &text);
    image_encode(report->picture, type, out);
    out->failed |= text.failed;
    if (type == IMAGE_JPEG && !out->failed)
        jpeg_add_segment(out, JPEG_COMMENT_MARKER, text.bytes, text.size);
    place_add_to_file(&report->place, out);
    if (type == IMAGE_PNG)
        png_add_chunk(out, "iTXt", text.bytes, text.size);
    buffer_free(&text);
}

static void take_text(const char *key, const char *value, label *out)
{
    still_report *r = &out->report;
    if (strcmp(key, "mode") == 0)
        snprintf(out->mode, sizeof out->mode, "%s", value);
    else if (strcmp(key, "caption") == 0)
        snprintf(r->whole_caption, sizeof r->whole_caption, "%s", value);
    else if (strcmp(key, "callsign") == 0)
        snprintf(r->callsign, sizeof r->callsign, "%s", value);
    else if (strcmp(key, "time") == 0)
        snprintf(r->time, sizeof r->time, "%s", value);
    else if (strcmp(key, "name") == 0)
        snprintf(r->name, sizeof r->name, "%s", value);
    for (still_kind kind = STILL_PICTURE; kind <= STILL_SEALED; kind++)
        if (strcmp(key, "kind") == 0 && strcmp(value, kind_name(kind)) == 0)
            r->kind = kind;
}

static void take_number(const char *key, double number, still_report *r)
{
    const int whole = (int)clamp(number, 0, INT32_MAX);
    if (strcmp(key, "snr_db") == 0)
        r->snr_db = number;
    else if (strcmp(key, "seconds") == 0)
        r->seconds = number;
    else if (strcmp(key, "more_seconds") == 0)
        r->more_seconds = number;
    else if (strcmp(key, "progress") == 0)
        r->progress = number;
    else if (strcmp(key, "identity") == 0)
        r->identity = (uint64_t)clamp(number, 0, 0x1p53);
    else if (strcmp(key, "size_bytes") == 0)
        r->ladder.bytes = (size_t)whole;
    else if (strcmp(key, "sharpening") == 0)
        r->is_sharpening = whole;
    else if (strcmp(key, "shift_hz") == 0)
        r->shift_hz = number;
    else if (strcmp(key, "frequency_hz") == 0)
        r->frequency_hz = number;
    else if (strcmp(key, "poor") == 0)
        r->is_poor = whole;
    else if (strcmp(key, "live") == 0)
        r->is_live = whole;
    else if (strcmp(key, "reversed") == 0)
        r->reversed = whole;
    else if (strcmp(key, "complete") == 0)
        r->complete = whole;
    else if (strcmp(key, "verified") == 0)
        r->verified = whole;
    else if (strcmp(key, "lossy") == 0)
        r->lossy = whole;
    else if (strcmp(key, "private") == 0)
        r->is_private = whole;
    else if (strcmp(key, "number") == 0)
        r->number = whole;
    else if (strcmp(key, "of") == 0)
        r->of = whole;
    else if (strcmp(key, "lost_pixels") == 0)
        r->lost_pixels = whole;
    else if (strcmp(key, "damaged_pixels") == 0)
        r->damaged_pixels = whole;
}

static void take_arrival(const char *key, const char *value, still_arrival *a)
{
    const double number = clamp(strtod(value, NULL), 0, 0x1p53);
    if (strcmp(key, "entry") == 0)
        a->entry = (uint64_t)number;
    else if (strcmp(key, "sending") == 0)
        a->sending = (uint64_t)number;
    else if (strcmp(key, "began") == 0)
        a->began = number;
    else if (strcmp(key, "redundant") == 0)
        a->is_redundant = number > 0;
    else if (strcmp(key, "missing") == 0)
        a->missing = gaps_read(value);
}

void label_parse(char *text, label *out)
{
    char *rest = NULL;
    *out = (label){
        .report = {.snr_db = NAN, .seconds = NAN, .start_seconds = NAN, .shift_hz = NAN, .clock_ppm = NAN}};
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *key = strsep(&line, "=");
        const char *value = line ? line : "";
        take_text(key, value, out);
        take_number(key, strtod(value, NULL), &out->report);
        take_arrival(key, value, &out->report.arrival);
    }
    out->report.mode = *out->mode ? out->mode : NULL;
}

bool label_read(const uint8_t *head, size_t size, label *out)
{
    const size_t type_at = PNG_HEADER_BYTES + 4, start = type_at + 4 + sizeof opening;
    if (size < PNG_HEADER_BYTES || memcmp(head, "\x89PNG", 4) != 0)
        return false;
    char text[LABEL_WITHIN_BYTES] = "";
    if (size >= start && memcmp(head + type_at, "iTXt", 4) == 0 &&
        memcmp(head + type_at + 4, opening, sizeof opening) == 0) {
        const size_t length = (size_t)big_endian(head + PNG_HEADER_BYTES, 4) - sizeof opening;
        memcpy(text, head + start, min_size(min_size(length, size - start), sizeof text - 1));
    }
    label_parse(text, out);
    out->width = (int)(big_endian(head + 16, 4) & INT32_MAX);
    out->height = (int)(big_endian(head + 20, 4) & INT32_MAX);
    return true;
}
