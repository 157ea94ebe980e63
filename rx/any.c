/* Listens for `any`, which is format version 2: decides which item a burst belongs to and when that is over,
 * and takes the receiver's part in a session. Its bursts stand alone, so it never claims the line. */
#include <stdlib.h>

#include "line/any/demodulator.h"
#include "rx/listener.h"
#include "rx/shelf.h"

/* A sound that should go on is taken as stopped after this long without a burst. */
#define PATIENCE_SECONDS 30.0
/* This is left after a turn, for the poll that the sender adds for release 1.0.0. */
#define POLL_SECONDS 0.8
#define QUIET_SECONDS 0.3    /* This long without a burst shows that the demodulator has caught up. */
#define TOO_LATE_SECONDS 3.0 /* This long after a turn, an ACK would only cross the next one. */
#define EARLY_SECONDS 6.0    /* If a turn has more than this to go, a whole item is acknowledged at once. */
#define STOP_SECONDS 4.0     /* A sender that hears such an ACK stops within this time. */
#define POOR_BITS_A_SECOND 1500

typedef struct {
    rx_sink *sink;
    any_demodulator *modem;
    reception *current; /* The latest burst belongs to this. It may be NULL. */
    double now;
    double taken_at; /* when that burst came from the demodulator */
    bool owes_ack;
    double early_ack_at; /* -INFINITY if the item has had none */
    /* An ACK that was heard is passed on when its sound has ended. */
    bool holds_ack;
    ack heard;
    double heard_ends_at;
} listener;

static double end_of_sound(const any_burst *b)
{
    return b->start_seconds + (b->header->last + 1 - b->index) * ANY_PERIOD_SECONDS;
}

static item_key key_of(const any_header *h)
{
    return (item_key){
        .version = ANY_VERSION, .id = h->id, .length = h->length, .preview_label = h->preview_label};
}

/* An item that is sent again has the same header, but its sound starts over. A stream that stalls goes on
 * from where it was, and one that skips back could not have started over so recently. A session's id is never
 * used again. */
static bool is_sent_again(const reception *r, const any_burst *b)
{
    if (b->header->in_session)
        return false;
    const double began_at = b->start_seconds - b->index * ANY_PERIOD_SECONDS;
    const bool started_over = b->index < r->place && began_at > r->heard_at;
    return started_over || b->start_seconds > r->ends_at + PATIENCE_SECONDS;
}

static bool wants(void *user, const any_burst *b)
{
    const listener *l = user;
    const item_key key = key_of(b->header);
    const reception *r = l->current;
    if (!r || !item_keys_are_equal(&r->key, &key))
        r = shelf_find(l->sink->shelf, &key, l->sink->channel);
    return !r || !reception_is_over(r) || is_sent_again(r, b);
}

static reception *begin_reception(const listener *l, const any_header *h)
{
    if (h->in_session && is_session(l->sink->verified_by_packets, h->id, h->length))
        return reception_of_verified(key_of(h), l->sink->verified_checksum);
    return reception_of_bursts(key_of(h), true);
}

/* Makes the burst's item the current one. */
static void select_reception(listener *l, const any_burst *b)
{
    const item_key key = key_of(b->header);
    if (!l->current || !item_keys_are_equal(&l->current->key, &key)) {
        l->current = shelf_exchange(l->sink, l->current, &key, l->now);
        l->early_ack_at = -INFINITY;
    }
    if (l->current && reception_is_over(l->current) && is_sent_again(l->current, b)) {
        reception_destroy(l->current);
        l->current = NULL;
    }
    if (!l->current)
        l->current = begin_reception(l, b->header);
}

static void add_burst(listener *l, const any_burst *b)
{
    const heard_piece piece = {
        .mode = "any",
        .start_s = b->start_seconds,
        .end_s = b->start_seconds + (double)ANY_SOUNDING / ANY_RATE_HZ,
        .figures = b->figures,
    };
    const soft_rows rows = {
        .first = (uint32_t)(b->index * ANY_MOST_ROWS),
        .count = b->rows,
        .llrs = b->llrs[0],
        .information = b->information,
    };
    const preview_values preview = {
        .first_slot = (uint32_t)(b->index * COUNT(b->preview)),
        .count = COUNT(b->preview),
        .values = b->preview,
        .weights = b->preview_weights,
    };
    reception_add_burst(l->current, l->sink, &piece, ANY_PERIOD_SECONDS, &rows, &preview);
}

static void take_item_burst(listener *l, const any_burst *b)
{
    select_reception(l, b);
    reception *r = l->current;
    if (!r)
        return;
    r->in_session = b->header->in_session;
    r->place = b->index;
    r->heard_at = b->start_seconds;
    r->ends_at = end_of_sound(b);
    l->taken_at = l->now;
    l->owes_ack = r->in_session && b->start_seconds > l->early_ack_at + STOP_SECONDS;
    l->sink->sounding_to = b->start_seconds + ANY_PERIOD_SECONDS;
    if (r->in_session)
        l->sink->went_to_bursts = (session_key){.id = r->key.id, .length = r->key.length};
    if (b->rows)
        add_burst(l, b);
}

static void take_ack_burst(listener *l, const any_burst *b)
{
    const any_header *h = b->header;
    const bool same_ack =
        h->id == l->heard.session && b->start_seconds < l->heard_ends_at - ANY_PERIOD_SECONDS / 2;
    if (same_ack)
        return;
    l->heard = (ack){
        .version = ANY_VERSION,
        .session = h->id,
        .status = ack_status_of(h->kept, h->checksum),
        .checksum = h->checksum,
        .knows_any = true,
        .progress = (double)h->progress / ANY_PROGRESS_STEPS,
    };
    l->holds_ack = true;
    l->heard_ends_at = end_of_sound(b);
}

static void take(void *user, const any_burst *b)
{
    if (any_is_ack(b->index))
        take_ack_burst(user, b);
    else
        take_item_burst(user, b);
}

static void sensed(void *user)
{
    const listener *l = user;
    l->sink->signs.unread_bursts++;
}

/* The sender would speak over the rest of an ACK, unless it has no more to send. */
static void pass_on_heard_ack(listener *l)
{
    const ack_sink *to = &l->sink->acks;
    if (!l->holds_ack || (l->heard.status != ACK_KEPT && l->now <= l->heard_ends_at))
        return;
    l->holds_ack = false;
    if (to->heard)
        to->heard(to->user, &l->heard);
}

static void give_owed_ack(listener *l, bool decoding)
{
    const ack_sink *to = &l->sink->acks;
    const reception *r = l->current;
    const bool early =
        r->state == RECEPTION_VERIFIED && isinf(l->early_ack_at) && l->now < r->ends_at - EARLY_SECONDS;
    const bool due = !decoding && l->now >= fmax(r->ends_at + POLL_SECONDS, l->taken_at + QUIET_SECONDS);
    if (!early && !due)
        return;
    l->owes_ack = false;
    if (early)
        l->early_ack_at = l->now;
    ack reply = reception_ack(r);
    reply.knows_any = true;
    reply.poor_path = r->bits_a_second < POOR_BITS_A_SECOND;
    reply.early = early;
    if (to->to_send && l->now < r->ends_at + TOO_LATE_SECONDS)
        to->to_send(to->user, &reply);
}

/* A session goes on after the end of its sound. */
static bool sound_has_stopped(const listener *l)
{
    const reception *r = l->current;
    const bool ended = !r->in_session && l->now > fmax(r->ends_at, l->taken_at) + QUIET_SECONDS;
    return ended || l->now > l->taken_at + PATIENCE_SECONDS;
}

static bool hear(void *state, int64_t position, const float *samples, int count)
{
    listener *l = state;
    l->now = (double)(position + count) / ANY_RATE_HZ;
    any_demodulate(l->modem, position, samples, count);
    pass_on_heard_ack(l);
    if (!l->current)
        return false;
    const bool decoding = reception_work(l->current, l->sink, l->now);
    if (l->owes_ack)
        give_owed_ack(l, decoding);
    if (!decoding && sound_has_stopped(l))
        reception_pause(l->current, l->sink, l->now);
    return false;
}

static void finish(void *state)
{
    listener *l = state;
    any_demodulator_flush(l->modem);
    if (l->current)
        reception_pause(l->current, l->sink, l->now);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    const any_sink bursts = {
        .wants = wants, .take = take, .sensed = sensed, .user = l, .scope = &sink->scope};
    l->modem = any_demodulator_create(bursts, error);
    if (l->modem)
        return l;
    free(l);
    return NULL;
}

static void destroy(void *state)
{
    listener *l = state;
    any_demodulator_destroy(l->modem);
    shelf_put(l->sink->shelf, l->current, l->sink->channel);
    free(l);
}

const rx_family rx_any = {
    .rate_hz = ANY_RATE_HZ,
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = RX_KEPT_BLOCKS,
};
