#include "rx/picture_reader.h"

#include "rx/report.h"

/* These keep a large picture from holding up a live line. */
enum { SAMPLES_AT_ONCE = CLASSIC_PIXELS, SKETCHED_PIXELS_A_BURST = 200000 };

bool picture_reader_expect_preview(picture_reader *r, uint64_t label)
{
    r->sketch = sketch_create(label, NULL);
    return r->sketch != NULL;
}

void picture_reader_add_preview(picture_reader *r, const preview_values *heard)
{
    for (int i = 0; r->sketch && i < heard->count; i++)
        sketch_add(r->sketch, heard->first_slot + (uint32_t)i, heard->values[i], heard->weights[i]);
    r->unshown_pixels -= SKETCHED_PIXELS_A_BURST;
}

bool picture_reader_read(picture_reader *r, const uint8_t *payload, size_t known, size_t length)
{
    if (known == r->known && !r->message.behind)
        return false;
    r->known = known;
    message_read(&r->message, payload, known, length, SAMPLES_AT_ONCE);
    return true;
}

bool picture_reader_is_behind(const picture_reader *r)
{
    return r->message.behind;
}

bool picture_reader_verify(const picture_reader *r, const uint8_t *payload, uint32_t *checksum)
{
    *checksum = r->message.verified ? message_checksum(payload) : 0;
    return r->message.verified;
}

/* The start of an exact picture is better than the sketch. That of a lossy one shows only its top. */
static bool sketch_is_better(const picture_reader *r)
{
    const message_reader *m = &r->message;
    return r->sketch && (!m->has_image || (m->lossy && m->guessed_pixels));
}

static void describe_sketch(picture_reader *r, still_report *report)
{
    const still_shape shape = sketch_shape(r->sketch);
    const long pixels = (long)shape.width * shape.height;
    if (report->final || !r->rough || r->unshown_pixels <= 0) {
        still_picture_destroy(r->rough);
        r->rough = sketch_render(r->sketch, report->final, NULL);
        r->unshown_pixels = pixels;
    }
    report->picture = r->rough;
    report->lossy = sketch_is_of_lossy(r->sketch);
    report->lost_pixels = pixels;
}

void picture_reader_describe(picture_reader *r, still_report *report)
{
    const message_reader *m = &r->message;
    report_take_details(report, &m->details);
    if (sketch_is_better(r)) {
        describe_sketch(r, report);
        return;
    }
    report->picture = m->has_image ? m->picture : NULL;
    report->lossy = m->lossy;
    report->lost_pixels = m->guessed_pixels;
}

void picture_reader_rest(picture_reader *r)
{
    message_reader_clear(&r->message);
    still_picture_destroy(r->rough);
    *r = (picture_reader){.sketch = r->sketch};
}

void picture_reader_clear(picture_reader *r)
{
    picture_reader_rest(r);
    sketch_destroy(r->sketch);
    r->sketch = NULL;
}
