#include "rx/fast/assembly.h"

#include <limits.h>

enum { SAMPLES_AT_ONCE = CLASSIC_PIXELS }; /* so that a large picture does not hold up a live line */
#define PATIENCE_SECONDS 30.0              /* without a packet, after which a transmission is over */
#define PROBE_SECONDS 4.0                  /* for which a measure of the line is worth telling */

static void report(assembly *a, bool final)
{
    uint8_t grey[CLASSIC_PIXELS];
    memset(grey, CLASSIC_WHITE / 2, sizeof grey);
    const still_picture blank = {STILL_CLASSIC_SIDE, STILL_CLASSIC_SIDE, 1, STILL_CLASSIC_BITS, grey};
    const message_reader *r = &a->reader;
    still_report *out = &a->report;
    out->picture = r->picture ? r->picture : &blank;
    out->final = final;
    out->complete = out->verified = r->verified;
    out->lossy = r->lossy;
    out->progress = (double)store_count(a->store) / (double)a->length;
    out->lost_pixels = r->picture ? r->guessed_pixels : CLASSIC_PIXELS;
    report_caption(out, r->caption);
    a->open = !final;
    a->sink->handler(a->sink->user, out);
    out->picture = NULL;
}

void assembly_clear(assembly *a)
{
    store_destroy(a->store);
    a->store = NULL;
    message_reader_clear(&a->reader);
}

static void decode(assembly *a, long most)
{
    message_read(&a->reader, store_bytes(a->store), store_prefix(a->store), a->length, most);
    const bool whole = store_prefix(a->store) == a->length && !a->reader.behind;
    if (!a->reader.behind)
        report(a, whole);
    a->open = !whole;
    if (a->called && a->reader.verified) {
        a->sink->fast_call = (call_key){a->id, a->length};
        a->sink->fast_checksum = message_checksum(store_bytes(a->store));
    }
    if (whole && !a->reader.verified)
        assembly_clear(a);
}

void assembly_finish(assembly *a)
{
    if (a->called && is_call(a->sink->any_call, a->id, a->length))
        a->open = a->reader.behind = false;
    if (a->reader.behind)
        decode(a, LONG_MAX);
    if (a->open)
        report(a, true);
    a->ends_at = fmin(a->ends_at, a->give_up_at);
}

void assembly_wait(assembly *a, double now)
{
    if (a->reader.behind)
        decode(a, SAMPLES_AT_ONCE);
    else if (now > a->give_up_at)
        assembly_finish(a);
}

void assembly_pause(assembly *a, double now)
{
    if (!a->call)
        a->give_up_at = -INFINITY;
    assembly_wait(a, now);
}

static bool holds(const assembly *a, const packet *p)
{
    return a->store && a->id == p->id && a->length == p->length;
}

static void add_figures(assembly *a, const ofdm_frame *frame)
{
    still_report *r = &a->report;
    if (!a->open) {
        *r = (still_report){.start_seconds = frame->start_seconds};
        a->frames = 0;
    }
    a->frames++;
    r->mode = frame->mode ? frame->mode->name : "serial";
    const double end = fmax(r->start_seconds + r->seconds, frame->start_seconds + frame->seconds);
    r->start_seconds = fmin(r->start_seconds, frame->start_seconds);
    r->seconds = end - r->start_seconds;
    r->snr_db += (frame->figures.snr_db - r->snr_db) / a->frames;
    r->shift_hz += (frame->figures.shift_hz - r->shift_hz) / a->frames;
    r->clock_ppm += (frame->figures.clock_ppm - r->clock_ppm) / a->frames;
}

/* What is left of an unfinished picture stays, so that a later transmission of the same one can complete it.
 */
static void take_data(assembly *a, const packet *p, const ofdm_frame *frame)
{
    const bool sent_again =
        a->reader.verified && !a->called && frame->start_seconds + frame->seconds / 2 > a->ends_at;
    if (!holds(a, p) || sent_again) {
        assembly_finish(a);
        assembly_clear(a);
        a->called = false;
        a->id = p->id;
        a->length = p->length;
        if (!p->length || !(a->store = store_create(p->length)))
            return;
    }
    const double end = frame->start_seconds + frame->seconds;
    a->call = p->in_session;
    a->called |= p->in_session;
    a->ends_at = a->sink->sounding_to = frame->mode || !p->left ? end + p->left * frame->seconds : INFINITY;
    a->give_up_at = fmin(end + PATIENCE_SECONDS + frame->seconds,
                         p->in_session ? INFINITY : a->ends_at + 0.5 + 0.05 * (a->ends_at - end));
    if (a->reader.verified)
        return;
    add_figures(a, frame);
    store_add(a->store, p);
    decode(a, SAMPLES_AT_ONCE);
}

static void take_question(assembly *a, const packet *p, double now)
{
    ack reply = {.version = PACKET_VERSION,
                 .session = p->id,
                 .turn = p->index,
                 .gap_count = 1,
                 .gaps = {{0, p->length}},
                 .knows_any = true};
    if (holds(a, p)) {
        store_gaps(a->store, &reply);
        reply.status = a->reader.verified ? ACK_KEPT : ACK_INCOMPLETE;
        reply.checksum = a->reader.verified ? message_checksum(store_bytes(a->store)) : 0;
        a->give_up_at = now + PATIENCE_SECONDS;
    }
    for (int i = 0; i < ACK_PROBES; i++)
        reply.quality_db[i] =
            a->probes[i].at > fmax(now - PROBE_SECONDS, 0) ? a->probes[i].quality_db : ACK_UNHEARD_DB;
    a->sink->talk.asked(a->sink->talk.user, &reply);
}

int assembly_take(assembly *a, const ofdm_frame *frame)
{
    const double now = frame->start_seconds + frame->seconds;
    if (frame->mode) {
        a->probes[frame->mode->probe].quality_db = frame->quality_db;
        a->probes[frame->mode->probe].at = now;
    }
    packet p;
    ack heard;
    if (!frame->bytes && frame->mode) {
        a->sink->garbled_frames++;
        a->sink->garbled_mode = frame->mode->name;
    }
    if (!frame->bytes || !packet_read(frame->bytes, frame->size, &p))
        return -1;
    const ack_sink *talk = &a->sink->talk;
    if (p.kind == PACKET_DATA || p.kind == PACKET_SPARE)
        take_data(a, &p, frame);
    else if (p.kind == PACKET_POLL && talk->asked && !is_call(a->sink->any_call, p.id, p.length))
        take_question(a, &p, now);
    else if (p.kind == PACKET_ACK && talk->answered && packet_read_ack(&p, &heard))
        talk->answered(talk->user, &heard);
    return p.left;
}
