#include "host/image/label.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/checksum.h"
#include "host/image/image.h"

enum { HEADER_BYTES = 33 }; /* the signature and IHDR */
/* The chunk's type, its keyword, no compression, no language and no translation. */
static const char opening[] = "iTXtstillphone\0\0\0\0";

void label_encode_png(const still_report *report, buffer *out)
{
    buffer plain = {0}, chunk = {0};
    image_encode(report->picture, IMAGE_PNG, &plain);
    buffer_add(&chunk, opening, sizeof opening);
    buffer_printf(
        &chunk,
        "mode=%s\nsnr_db=%.1f\nseconds=%.2f\ncomplete=%d\nverified=%d\nlossy=%d\ncallsign=%s\ncaption=%s\n",
        report->mode, report->snr_db, report->seconds, report->complete, report->verified, report->lossy,
        report->callsign, report->whole_caption);
    out->failed |= plain.failed || chunk.failed;
    if (!out->failed) {
        buffer_add(out, plain.bytes, HEADER_BYTES);
        buffer_add_big_endian(out, (uint32_t)chunk.size - 4, 4);
        buffer_add(out, chunk.bytes, chunk.size);
        buffer_add_big_endian(out, checksum(chunk.bytes, chunk.size), 4);
        buffer_add(out, plain.bytes + HEADER_BYTES, plain.size - HEADER_BYTES);
    }
    buffer_free(&plain);
    buffer_free(&chunk);
}

static void take_line(const char *key, const char *value, label *out)
{
    if (strcmp(key, "mode") == 0)
        snprintf(out->mode, sizeof out->mode, "%s", value);
    else if (strcmp(key, "caption") == 0)
        snprintf(out->caption, sizeof out->caption, "%s", value);
    else if (strcmp(key, "callsign") == 0)
        snprintf(out->callsign, sizeof out->callsign, "%s", value);
    else if (strcmp(key, "snr_db") == 0)
        out->snr_db = strtod(value, NULL);
    else if (strcmp(key, "seconds") == 0)
        out->seconds = strtod(value, NULL);
    else if (strcmp(key, "complete") == 0)
        out->complete = *value == '1';
    else if (strcmp(key, "verified") == 0)
        out->verified = *value == '1';
    else if (strcmp(key, "lossy") == 0)
        out->lossy = *value == '1';
}

bool label_read(const uint8_t *head, size_t size, label *out)
{
    const size_t start = HEADER_BYTES + 4 + sizeof opening;
    if (size < HEADER_BYTES || memcmp(head, "\x89PNG", 4) != 0)
        return false;
    *out = (label){.width = (int)(big_endian(head + 16, 4) & INT32_MAX),
                   .height = (int)(big_endian(head + 20, 4) & INT32_MAX),
                   .snr_db = NAN,
                   .seconds = NAN};
    if (size < start || memcmp(head + HEADER_BYTES + 4, opening, sizeof opening) != 0)
        return true;
    char text[LABEL_WITHIN_BYTES] = "", *rest = NULL;
    const size_t length = (size_t)big_endian(head + HEADER_BYTES, 4) + 4 - sizeof opening;
    memcpy(text, head + start, min_size(min_size(length, size - start), sizeof text - 1));
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *key = strsep(&line, "=");
        take_line(key, line ? line : "", out);
    }
    return true;
}
