#include "rx/reception.h"

#include <stdlib.h>

#include "line/spare_rows.h"
#include "rx/report.h"

enum { RATE_BURSTS = 8 };  /* The path's rate is taken over this many. */
#define LATE_SECONDS 2.0   /* A forecast of the rest of an item is this rough. */
#define MOST_PROGRESS 0.99 /* of soft bits that have not yet decoded */
/* Missed bursts lower the rate, but a longer silence is a hold or a pause. */
#define MOST_MISSED_PERIODS 3.0

static const payload_reader *const readers[] = {
    [ITEM_PICTURE] = &picture_reader, [ITEM_PARCEL] = &parcel_reader, [ITEM_SEALED] = &sealed_reader};

bool item_keys_are_equal(const item_key *a, const item_key *b)
{
    return a->version == b->version && a->form == b->form && a->id == b->id && a->length == b->length &&
           a->preview_label == b->preview_label;
}

reception *reception_create(item_key key, bool has_preview)
{
    reception *r = allocate(1, sizeof *r, NULL);
    if (!r)
        return NULL;
    r->key = key;
    if (key.version == PACKET_VERSION)
        r->packets = store_create(key.length);
    else
        r->soft_bits = combiner_create(key.length, NULL);
    r->reader = readers[key.form];
    r->reading = allocate(1, r->reader->size, NULL);
    r->rough.sketch = has_preview ? sketch_create(key.preview_label, NULL) : NULL;
    if ((r->packets || r->soft_bits) && r->reading && (r->rough.sketch || !has_preview))
        return r;
    reception_destroy(r);
    return NULL;
}

reception *reception_of_verified(item_key key, uint32_t checksum)
{
    reception *r = allocate(1, sizeof *r, NULL);
    if (r)
        *r = (reception){.key = key, .state = RECEPTION_VERIFIED, .checksum = checksum, .progress = 1};
    return r;
}

static void update_progress(reception *r)
{
    r->report.more_seconds = 0;
    if (r->packets) {
        r->progress = (double)store_count(r->packets) / (double)r->key.length;
    } else if (r->state == RECEPTION_VERIFIED) {
        r->progress = 1;
    } else {
        const double needs = combiner_needs(r->soft_bits), has = combiner_has(r->soft_bits);
        r->progress = fmin(has / needs, MOST_PROGRESS);
        if (r->state != RECEPTION_CORRUPT)
            r->report.more_seconds = fmax((needs - has) / fmax(r->bits_a_second, 1), r->period_s);
    }
}

/* A picture with nothing to show is reported as any other item is, but not if it comes in packets. */
static void report(reception *r, rx_sink *sink)
{
    still_report *out = &r->report;
    update_progress(r);
    out->final = r->state != RECEPTION_ARRIVING;
    out->complete = out->verified = r->state == RECEPTION_VERIFIED;
    out->progress = r->progress;
    out->ladder.is_in_reach = r->in_session || out->more_seconds < r->ends_at - r->heard_to + LATE_SECONDS;
    r->reader->describe(r->reading, out);
    rough_picture_describe(&r->rough, out);
    const bool is_item = out->kind != STILL_PICTURE || out->ladder.photograph || r->soft_bits;
    if (out->picture || (is_item && sink->accepts_items)) {
        rx_report(sink, out);
    } else if (r->packets) {
        sink->signs.headless_packets++;
        sink->signs.fast_mode = out->mode;
    }
    out->picture = NULL;
    out->bytes = NULL;
}

static void take_piece(reception *r, const rx_sink *sink, const heard_piece *piece)
{
    still_report *out = &r->report;
    if (r->state == RECEPTION_PAUSED) {
        const uint64_t identity = identity_of(r->key.length, r->key.id);
        *out = (still_report){
            .start_seconds = piece->start_s, .identity = identity, .resumed = sink->unfinished == identity};
        r->pieces = 0;
        r->heard_to = piece->end_s;
        r->state = RECEPTION_ARRIVING;
    }
    r->pieces++;
    r->is_superseded = false;
    r->heard_to = fmax(r->heard_to, piece->end_s);
    out->mode = piece->mode;
    out->sound = r->sound;
    out->start_seconds = fmin(out->start_seconds, piece->start_s);
    out->seconds = r->heard_to - out->start_seconds;
    out->snr_db += (piece->figures.snr_db - out->snr_db) / r->pieces;
}

/* Each frame is measured afresh, so the tuning and the clock are means. */
void reception_add_packet(reception *r, rx_sink *sink, const heard_piece *piece, const packet *p)
{
    if (reception_is_over(r))
        return;
    take_piece(r, sink, piece);
    r->report.shift_hz += (piece->figures.shift_hz - r->report.shift_hz) / r->pieces;
    r->report.clock_ppm += (piece->figures.clock_ppm - r->report.clock_ppm) / r->pieces;
    store_add(r->packets, p);
    if (!reception_work(r, sink, r->heard_to))
        report(r, sink);
}

/* Gives the burst's information, and whether that is news. */
static double add_rows(reception *r, const soft_burst *b, bool *is_news)
{
    const soft_rows rows = {
        .first = burst_first_row(b->waveform, b->header, b->index),
        .count = b->rows,
        .llrs = b->llrs[0],
        .information = b->information,
        .replaces = b->again,
    };
    int8_t spare_llrs[SPARE_MOST_ROWS * RAPTOR_LANES];
    const soft_rows spare = {
        .first = spare_rows_first(b->waveform, b->header, b->index),
        .count = spare_rows_count(b->waveform, b->header, b->index),
        .llrs = spare_llrs,
        .information = spare_rows_demap(b, spare_llrs),
        .replaces = b->again,
    };
    *is_news = combiner_add(r->soft_bits, &rows);
    if (spare.count)
        combiner_add(r->soft_bits, &spare);
    return rows.information + spare.information;
}

/* A tracker follows the bursts, so the latest tuning and clock are the best. */
static void follow_path(reception *r, const rx_sink *sink, const soft_burst *b, double information)
{
    const heard_piece piece = {.mode = b->waveform->mode,
                               .start_s = b->start_seconds,
                               .end_s = b->end_seconds,
                               .figures = b->figures};
    r->period_s = b->waveform->period_s;
    const double since_s = r->state == RECEPTION_ARRIVING ? piece.end_s - r->heard_to : 0;
    const double took_s = clamp(since_s, r->period_s, MOST_MISSED_PERIODS * r->period_s);
    take_piece(r, sink, &piece);
    const double share = fmax(1.0 / r->pieces, took_s / r->period_s / RATE_BURSTS);
    r->bits_a_second += share * (information / took_s - r->bits_a_second);
    r->report.shift_hz = b->figures.shift_hz;
    r->report.clock_ppm = b->figures.clock_ppm;
    const size_mark mark = part_header_size(b->header);
    if (mark.photograph) {
        r->report.ladder.photograph = mark.photograph;
        r->report.ladder.is_last = mark.is_last;
    }
    r->report.is_live |= b->header->is_live;
    if (b->header->of > 1) {
        r->report.number = b->header->number;
        r->report.of = b->header->of;
    }
}

void reception_add_burst(reception *r, rx_sink *sink, const soft_burst *b)
{
    const bool only_adds = b->again || b->waveform->is_upper_band;
    if (r->state == RECEPTION_VERIFIED && !b->again)
        r->heard_bits[b->waveform->tally] += b->information;
    if (reception_is_over(r) || (only_adds && r->state != RECEPTION_ARRIVING))
        return;
    bool is_news;
    const double information = add_rows(r, b, &is_news);
    if (!b->again)
        r->heard_bits[b->waveform->tally] += information;
    if (b->waveform->is_upper_band)
        r->bits_a_second += information / r->period_s / min_int(r->pieces, RATE_BURSTS);
    if (only_adds)
        return;
    follow_path(r, sink, b, information);
    if (is_news)
        rough_picture_add(&r->rough, b);
    report(r, sink);
}

static const uint8_t *payload_of(const reception *r, size_t *known)
{
    if (r->soft_bits)
        return combiner_bytes(r->soft_bits, known);
    *known = store_prefix(r->packets);
    return store_bytes(r->packets);
}

static void free_payload(reception *r)
{
    store_destroy(r->packets);
    combiner_destroy(r->soft_bits);
    r->packets = NULL;
    r->soft_bits = NULL;
    if (r->reading)
        r->reader->clear(r->reading);
    free(r->reading);
    r->reading = NULL;
    rough_picture_clear(&r->rough);
}

static void finish(reception *r, rx_sink *sink, bool verified, double now)
{
    r->state = verified ? RECEPTION_VERIFIED : RECEPTION_CORRUPT;
    /* A soft decoder takes its time, and a recording that ended sooner might not have been enough. */
    if (r->soft_bits)
        r->report.seconds = fmax(now - r->report.start_seconds, r->report.seconds);
    report(r, sink);
    free_payload(r);
}

bool reception_work(reception *r, rx_sink *sink, double now)
{
    if (r->state != RECEPTION_ARRIVING)
        return false;
    const bool decoded = r->soft_bits && !r->is_behind && combiner_work(r->soft_bits);
    size_t known;
    const uint8_t *payload = payload_of(r, &known);
    const payload_result result = r->reader->read(r->reading, payload, known, r->key.length);
    r->is_behind = result == PAYLOAD_BEHIND;
    if (result == PAYLOAD_VERIFIED)
        r->checksum = item_checksum(r->key.form, payload, r->key.length);
    if (result == PAYLOAD_VERIFIED || result == PAYLOAD_CORRUPT)
        finish(r, sink, result == PAYLOAD_VERIFIED, now);
    else if (result == PAYLOAD_GREW)
        report(r, sink);
    return decoded || result != PAYLOAD_UNCHANGED;
}

void reception_pause(reception *r, rx_sink *sink, double now)
{
    while (reception_work(r, sink, now))
        continue;
    if (r->state != RECEPTION_ARRIVING)
        return;
    r->state = RECEPTION_PAUSED;
    if (!r->is_superseded)
        report(r, sink);
}

void reception_wait_for_turn(reception *r, rx_sink *sink, double now)
{
    while (reception_work(r, sink, now))
        continue;
    if (r->soft_bits)
        combiner_rest(r->soft_bits);
}

ack reception_ack(const reception *r)
{
    ack reply = {
        .version = r->key.version,
        .session = r->key.id,
        .status = r->state == RECEPTION_VERIFIED ? ACK_RECEIVED : ACK_INCOMPLETE,
        .checksum = r->checksum,
        .progress = r->progress,
        .identity = identity_of(r->key.length, r->key.id),
    };
    memcpy(reply.heard_bits, r->heard_bits, sizeof reply.heard_bits);
    return reply;
}

void reception_write(const reception *r, size_t room, buffer *out)
{
    const size_t start = out->size;
    buffer_add_float(out, (float)r->progress);
    if (r->rough.sketch)
        sketch_write(r->rough.sketch, out);
    if (r->soft_bits)
        combiner_write(r->soft_bits, room - min_size(room, out->size - start), out);
    else
        store_write(r->packets, out);
}

/* Two previews may hold the same hearing, so only the fuller one is kept. */
void reception_read(reception *r, cursor *in)
{
    const double progress = cursor_float(in, 0, 1);
    sketch *unwanted = r->rough.sketch && progress < r->progress ? sketch_copy(r->rough.sketch, NULL) : NULL;
    if (r->rough.sketch)
        sketch_read(unwanted ? unwanted : r->rough.sketch, in);
    sketch_destroy(unwanted);
    if (r->soft_bits)
        combiner_read(r->soft_bits, in);
    else
        store_read(r->packets, in);
    update_progress(r);
}

void reception_rest(reception *r)
{
    if (r->state == RECEPTION_ARRIVING)
        r->state = RECEPTION_PAUSED;
    if (r->reading)
        r->reader->clear(r->reading);
    r->is_behind = false;
    rough_picture_rest(&r->rough);
    if (r->soft_bits)
        combiner_rest(r->soft_bits);
}

size_t reception_memory(const reception *r)
{
    if (r->soft_bits)
        return combiner_memory(r->soft_bits);
    return r->packets ? store_memory(r->packets) : 0;
}

void reception_destroy(reception *r)
{
    if (r)
        free_payload(r);
    free(r);
}
