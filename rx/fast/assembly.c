#include "rx/fast/assembly.h"

#include "rx/shelf.h"

#define PATIENCE_SECONDS 30.0 /* A transmission is over after this long without a packet. */
#define PROBE_SECONDS 4.0     /* An ACK tells of no measure of the line that is older than this. */
/* A transmission may end later than its packets foretell, by so many seconds and this share of the time. */
#define LATE_SECONDS 0.5
#define LATE_SHARE 0.05

static item_key key_of(const packet *p)
{
    return (item_key){.version = PACKET_VERSION, .id = p->id, .length = p->length};
}

/* If the ACK is lost, the session goes on with bursts, and that listener must know that the item is here. */
static void note_verified_session(assembly *a)
{
    const reception *r = a->current;
    if (!r->in_session || r->state != RECEPTION_VERIFIED)
        return;
    a->sink->verified_by_packets = (session_key){.id = r->key.id, .length = r->key.length};
    a->sink->verified_checksum = r->checksum;
}

void assembly_finish(assembly *a)
{
    reception *r = a->current;
    if (!r)
        return;
    if (r->in_session && is_session(a->sink->went_to_bursts, r->key.id, r->key.length))
        reception_rest(r); /* The other listener will report it. */
    reception_pause(r, a->sink, a->give_up_at);
    note_verified_session(a);
    r->ends_at = fmin(r->ends_at, a->give_up_at);
}

void assembly_wait(assembly *a, double now)
{
    if (a->current && reception_work(a->current, a->sink, now))
        note_verified_session(a);
    else if (now > a->give_up_at)
        assembly_finish(a);
}

void assembly_pause(assembly *a, double now)
{
    if (!a->polls)
        a->give_up_at = -INFINITY;
    assembly_wait(a, now);
}

void assembly_clear(assembly *a)
{
    shelf_put(a->sink->shelf, a->current, a->sink->channel);
    a->current = NULL;
}

/* A packet that comes after its transmission should have ended is of another, unless it goes on counting
 * down, as it does after a stall. A session's id is never used again. */
static bool is_sent_again(const reception *r, const packet *p, const ofdm_frame *frame)
{
    const double middle = frame->start_seconds + frame->seconds / 2;
    const bool stalled = p->left < r->place && middle < r->ends_at + PATIENCE_SECONDS;
    return !r->in_session && middle > r->ends_at && !stalled;
}

/* Makes the packet's item the current one. */
static void select_reception(assembly *a, const packet *p, const ofdm_frame *frame)
{
    const item_key key = key_of(p);
    if (!a->current || !item_keys_are_equal(&a->current->key, &key)) {
        assembly_finish(a);
        a->current = shelf_exchange(a->sink, a->current, &key, frame->start_seconds);
    }
    const reception *r = a->current;
    if (r &&
        (r->state == RECEPTION_CORRUPT || (r->state == RECEPTION_VERIFIED && is_sent_again(r, p, frame)))) {
        shelf_discard(a->sink->shelf, a->current);
        a->current = NULL;
    }
    if (!a->current)
        a->current = shelf_register(a->sink->shelf, reception_create(key, false));
}

static void take_data(assembly *a, const packet *p, const ofdm_frame *frame)
{
    select_reception(a, p, frame);
    reception *r = a->current;
    if (!r)
        return;
    const double end = frame->start_seconds + frame->seconds;
    const bool is_timed = frame->mode || !p->left; /* The pace of a serial line is not known. */
    r->in_session = r->in_session || p->in_session;
    r->place = p->left;
    r->ends_at = is_timed ? end + p->left * frame->seconds : INFINITY;
    a->sink->sounding_to = r->ends_at;
    a->polls = p->in_session;
    a->give_up_at = end + PATIENCE_SECONDS + frame->seconds;
    if (!a->polls)
        a->give_up_at = fmin(a->give_up_at, r->ends_at + LATE_SECONDS + LATE_SHARE * (r->ends_at - end));
    const heard_piece piece = {
        .mode = frame->mode ? frame->mode->name : "serial",
        .start_s = frame->start_seconds,
        .end_s = end,
        .figures = frame->figures,
    };
    reception_add_packet(r, a->sink, &piece, p);
    note_verified_session(a);
}

static void take_poll(assembly *a, const packet *p, double now)
{
    const item_key key = key_of(p);
    const reception *r = a->current;
    if (r && item_keys_are_equal(&r->key, &key))
        a->give_up_at = now + PATIENCE_SECONDS;
    else
        r = shelf_find(a->sink->shelf, &key, a->sink->channel);
    ack reply = {
        .version = PACKET_VERSION, .session = p->id, .gap_count = 1, .gaps = {{.from = 0, .to = p->length}}};
    if (r && r->state != RECEPTION_CORRUPT)
        reply = reception_ack(r);
    if (r && r->packets)
        store_gaps(r->packets, &reply);
    reply.turn = p->index;
    reply.newest_version = NEWEST_VERSION;
    reply.takes_sizes = true;
    for (int i = 0; i < ACK_PROBES; i++) {
        const bool recent = a->probes[i].at > fmax(now - PROBE_SECONDS, 0);
        reply.quality_db[i] = recent ? a->probes[i].quality_db : ACK_UNHEARD_DB;
    }
    a->sink->acks.to_send(a->sink->acks.user, &reply);
}

static void take_packet(assembly *a, const packet *p, const ofdm_frame *frame)
{
    const ack_sink *acks = &a->sink->acks;
    ack heard;
    if (p->in_session && p->kind != PACKET_ACK)
        note_session(a->sink, p->id, p->length, frame->start_seconds);
    switch (p->kind) {
    case PACKET_DATA:
    case PACKET_SPARE:
        if (p->length)
            take_data(a, p, frame);
        break;
    case PACKET_POLL:
        if (acks->to_send && !is_session(a->sink->went_to_bursts, p->id, p->length))
            take_poll(a, p, frame->start_seconds + frame->seconds);
        break;
    case PACKET_ACK:
        if (acks->heard && packet_read_ack(p, &heard))
            acks->heard(acks->user, &heard);
        break;
    }
}

int assembly_take(assembly *a, const ofdm_frame *frame)
{
    if (frame->mode) {
        a->probes[frame->mode->probe].quality_db = frame->quality_db;
        a->probes[frame->mode->probe].at = frame->start_seconds + frame->seconds;
    }
    if (frame->mode && !frame->bytes) {
        a->sink->signs.garbled_frames++;
        a->sink->signs.fast_mode = frame->mode->name;
    }
    packet p;
    if (!frame->bytes || !packet_read(frame->bytes, frame->size, &p))
        return -1;
    take_packet(a, &p, frame);
    return p.left;
}
