/* Reads an open picture, of which the start of its payload already shows a part. */
#include "rx/payload_reader.h"

#include "codec/picture/message.h"
#include "rx/report.h"

enum { SAMPLES_AT_ONCE = CLASSIC_PIXELS }; /* so that a large picture does not hold up a live line */

typedef struct {
    message_reader message;
    size_t known; /* bytes that the message reader has been given */
} reader;

static payload_result read_some(void *state, const uint8_t *payload, size_t known, size_t length)
{
    reader *r = state;
    if (known == r->known && !r->message.behind)
        return PAYLOAD_UNCHANGED;
    r->known = known;
    message_read(&r->message, payload, known, length, SAMPLES_AT_ONCE);
    if (r->message.behind)
        return PAYLOAD_BEHIND;
    if (known < length)
        return PAYLOAD_GREW;
    return r->message.verified ? PAYLOAD_VERIFIED : PAYLOAD_CORRUPT;
}

static void describe(const void *state, still_report *report)
{
    const message_reader *m = &((const reader *)state)->message;
    report_take_details(report, &m->details);
    report->picture = m->has_image ? m->picture : NULL;
    report->lossy = m->lossy;
    report->lost_pixels = m->guessed_pixels;
}

static void clear(void *state)
{
    reader *r = state;
    message_reader_clear(&r->message);
    *r = (reader){0};
}

const payload_reader picture_reader = {
    .size = sizeof(reader), .read = read_some, .describe = describe, .clear = clear};
