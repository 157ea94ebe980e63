#include "rx/any/reception.h"

enum {
    SAMPLES_AT_ONCE = CLASSIC_PIXELS, /* so that a large picture does not hold up a live line */
    PIXELS_A_BURST = 200000,          /* nor does its sketch, which is drawn that much less often */
    RATE_BURSTS = 8,                  /* over which the path's rate is taken */
};
#define NEARLY_THERE 0.99

void reception_clear(reception *r)
{
    combiner_destroy(r->combiner);
    sketch_destroy(r->sketch);
    still_picture_destroy(r->rough);
    message_reader_clear(&r->reader);
    *r = (reception){0};
}

void reception_begin(reception *r, rx_sink *sink, const any_header *header)
{
    reception_clear(r);
    r->sink = sink;
    r->header = *header;
    if (header->in_session && is_call(sink->fast_call, header->id, header->length)) {
        r->done = r->report.verified = true;
        r->report.progress = 1;
        r->checksum = sink->fast_checksum;
        return;
    }
    r->combiner = combiner_create(header->length, NULL);
    r->sketch = sketch_create(header->preview_label, NULL);
    r->done = !r->combiner || !r->sketch;
}

/* The first segments of an exact picture are a better one than the sketch. Those of a lossy one show nothing.
 */
static bool shows_message(const reception *r)
{
    return r->reader.picture && (!r->reader.lossy || !r->reader.guessed_pixels);
}

static void draw_sketch(reception *r)
{
    still_picture_destroy(r->rough);
    r->rough = shows_message(r) ? NULL : sketch_render(r->sketch, NULL);
    r->unshown_pixels = (long)sketch_shape(r->sketch).width * sketch_shape(r->sketch).height;
}

static void report(reception *r, bool final)
{
    still_report *out = &r->report;
    if (final || shows_message(r) || r->unshown_pixels <= 0)
        draw_sketch(r);
    const double needs = combiner_needs(r->combiner), has = combiner_has(r->combiner);
    out->picture = shows_message(r) ? r->reader.picture : r->rough;
    out->final = final;
    out->complete = out->verified = r->reader.verified;
    out->lossy = sketch_is_of_lossy(r->sketch);
    out->progress = out->verified ? 1 : fmin(has / needs, NEARLY_THERE);
    out->more_seconds = r->done ? 0 : fmax((needs - has) / fmax(r->bits_a_second, 1), ANY_PERIOD_SECONDS);
    out->lost_pixels = shows_message(r)
                           ? r->reader.guessed_pixels
                           : (long)sketch_shape(r->sketch).width * sketch_shape(r->sketch).height;
    report_caption(out, r->reader.caption);
    r->open = !final;
    if (out->picture)
        r->sink->handler(r->sink->user, out);
    out->picture = NULL;
}

static void add_figures(reception *r, const any_burst *burst)
{
    still_report *out = &r->report;
    if (!r->open) {
        *out = (still_report){.mode = "any", .start_seconds = burst->start_seconds, .resumed = r->bursts > 0};
        r->bursts = 0;
    }
    /* Bursts that were missed slow the rate, but a long silence is a hold, or a pause in a call. */
    const double end = burst->start_seconds + (double)ANY_SOUNDING / ANY_RATE_HZ;
    const double took =
        r->bursts ? clamp(end - r->heard_to, ANY_PERIOD_SECONDS, 3 * ANY_PERIOD_SECONDS) : ANY_PERIOD_SECONDS;
    const double share = fmax(1.0 / ++r->bursts, took / ANY_PERIOD_SECONDS / RATE_BURSTS);
    r->bits_a_second += share * (burst->information / took - r->bits_a_second);
    r->heard_to = end;
    out->seconds = end - out->start_seconds;
    out->snr_db += (burst->figures.snr_db - out->snr_db) / r->bursts;
    out->shift_hz = burst->figures.shift_hz;
    out->clock_ppm = burst->figures.clock_ppm;
}

void reception_take(reception *r, const any_burst *burst)
{
    if (r->done || !burst->rows)
        return;
    add_figures(r, burst);
    combiner_add(r->combiner, burst);
    for (int i = 0; i < COUNT(burst->preview); i++)
        sketch_add(r->sketch, (uint32_t)(burst->index * COUNT(burst->preview) + i), burst->preview[i],
                   burst->preview_weights[i]);
    r->unshown_pixels -= PIXELS_A_BURST;
    report(r, false);
}

bool reception_work(reception *r, double now)
{
    if (!r->open)
        return false;
    const bool worked = !r->reader.behind && combiner_work(r->combiner);
    size_t known;
    const uint8_t *bytes = combiner_bytes(r->combiner, &known);
    if (known == r->known && !r->reader.behind)
        return worked;
    message_read(&r->reader, bytes, r->known = known, r->header.length, SAMPLES_AT_ONCE);
    if (r->reader.behind)
        return true;
    r->done = known == r->header.length;
    if (r->done) {
        r->checksum = r->reader.verified ? message_checksum(bytes) : 0;
        r->report.seconds = fmax(now - r->report.start_seconds, r->report.seconds);
    }
    report(r, r->done);
    return true;
}

void reception_finish(reception *r, double now)
{
    while (reception_work(r, now))
        continue;
    if (r->open)
        report(r, true);
}
