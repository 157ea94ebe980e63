/* Listens for bursts of every waveform. It decides which item a burst belongs to, and
 * when that is over. Bursts stand alone, so it never claims the line.
 *
 * The items of a batch take turns in one sound. So they are all held as arriving until that sound stops, or
 * another begins. */
#include <stdlib.h>

#include "line/rhythm.h"
#include "rx/answering.h"
#include "rx/listener.h"
#include "rx/shelf.h"

/* A sound that should go on is taken as stopped after this long without a burst. */
#define PATIENCE_SECONDS 30.0
#define SKIP_SECONDS 2.0 /* A stream may repeat this much, and still be the same sound. */
/* A rhythm counts as empty after this long in which no burst of its kind was read. */
#define EMPTY_RHYTHM_SECONDS 4.0
/* After so many empty periods with nothing read, a listener is told, until they have ceased for this long. */
enum { EMPTY_PERIODS_TO_TELL = 16 };
#define TELLING_SECONDS 20.0

typedef struct {
    rx_sink *sink;
    void *demodulators[BURST_KINDS]; /* NULL for an upper band */
    rhythm rhythms[BURST_KINDS];
    double read_at[BURST_KINDS];        /* when a burst of each kind was last read */
    int empty_periods;                  /* since any burst was read */
    double empty_at;                    /* when the latest of those ended */
    reception *batch[STILL_MOST_ITEMS]; /* by their numbers, less 1 */
    int batch_size;
    reception *current; /* The latest burst belongs to this one of them. It may be NULL. */
    bool has_stopped;   /* Their final reports have been made. */
    double now;
    double taken_at; /* when the latest burst came from its demodulator */
    answering answering;
    /* The latest burst that went one way: */
    uint32_t index;
    double heard_at;
    unsigned sound, sounds; /* the number of its sound, and how many there have been */
} listener;

static item_key key_of(const part_header *h)
{
    return (item_key){
        .version = h->role == PART_ONE_WAY ? format_of(h->version)->adds_up_as : KEY_OF_SESSION,
        .form = h->form,
        .id = h->id,
        .length = h->length,
        .preview_label = h->preview_label,
    };
}

/* In a session the items of a batch go one at a time, so each is held alone. */
static int place_of(const part_header *h)
{
    return h->role == PART_ONE_WAY ? h->number - 1 : 0;
}

static int batch_size_of(const part_header *h)
{
    return h->role == PART_ONE_WAY ? h->of : 1;
}

/* NULL unless the item is in the batch that is being followed. */
static reception *held_reception(const listener *l, const part_header *h)
{
    const item_key key = key_of(h);
    reception *r = l->batch[place_of(h)];
    return r && item_keys_are_equal(&r->key, &key) ? r : NULL;
}

/* A stream that stalls goes on from a later burst of the same sound. One that skips back does so too soon to
 * have started over. Another sending starts elsewhere in the code, or from the beginning. A session's id is
 * never used again. */
static bool is_sent_again(const reception *r, const soft_burst *b)
{
    if (b->header->role != PART_ONE_WAY)
        return false;
    const waveform *w = b->waveform;
    const double since_s = b->start_seconds - r->heard_at;
    const double advance_s = ((double)b->index - r->place) * w->period_s;
    const double from_start_s = burst_place_in_verse(w, b->header, b->index) * w->period_s;
    const bool is_further_on = advance_s >= 0 && (!format_of(b->header->version)->has_verses ||
                                                  advance_s < since_s + PATIENCE_SECONDS);
    const bool has_skipped_back =
        advance_s < 0 && since_s <= from_start_s && -advance_s < w->verse * w->period_s;
    return !(is_further_on || has_skipped_back) || b->start_seconds > r->ends_at + PATIENCE_SECONDS;
}

/* A session's sender plans the next size by all that the turn has brought. */
static bool wants(void *user, const soft_burst *b)
{
    const listener *l = user;
    const item_key key = key_of(b->header);
    const reception *r = held_reception(l, b->header);
    if (!r)
        r = shelf_find(l->sink->shelf, &key, l->sink->channel);
    const bool is_tallied = b->header->role != PART_ONE_WAY && part_header_size(b->header).photograph;
    return !r || !reception_is_over(r) || (!b->again && (is_tallied || is_sent_again(r, b)));
}

static void pause_batch(listener *l)
{
    for (int i = 0; i < l->batch_size; i++)
        if (l->batch[i])
            reception_pause(l->batch[i], l->sink, l->now);
    l->has_stopped = true;
}

static void shelve_batch(listener *l)
{
    for (int i = 0; i < l->batch_size; i++) {
        shelf_put(l->sink->shelf, l->batch[i], l->sink->channel);
        l->batch[i] = NULL;
    }
    l->current = NULL;
}

static reception *begin_reception(const listener *l, const part_header *h)
{
    if (h->role != PART_ONE_WAY && is_session(l->sink->verified_by_packets, h->id, h->length))
        return reception_of_verified(key_of(h), l->sink->verified_checksum);
    return reception_create(key_of(h), h->has_preview);
}

/* The sizes of a photograph take turns at one place, and that is no end of the sound. */
static void shelve_other_size(listener *l, reception *other)
{
    reception_wait_for_turn(other, l->sink, l->now);
    shelf_put(l->sink->shelf, other, l->sink->channel);
    if (l->current == other)
        l->current = NULL;
}

/* The wanted one is taken off the shelf first, so that it cannot be the one that has to make room. */
static void hold_reception(listener *l, const part_header *h)
{
    const item_key key = key_of(h);
    reception *wanted = shelf_take(l->sink->shelf, &key, l->sink->channel);
    const uint32_t photograph = part_header_size(h).photograph;
    reception *other = l->batch[place_of(h)];
    if (other && photograph && reception_photograph(other) == photograph) {
        shelve_other_size(l, other);
    } else if (other || l->batch_size != batch_size_of(h)) {
        pause_batch(l);
        shelve_batch(l);
    }
    l->batch_size = batch_size_of(h);
    l->batch[place_of(h)] = wanted;
}

/* Makes the burst's item the current one. */
static void select_reception(listener *l, const soft_burst *b)
{
    if (!held_reception(l, b->header))
        hold_reception(l, b->header);
    reception **held = &l->batch[place_of(b->header)];
    if (l->current && l->current != *held)
        reception_wait_for_turn(l->current, l->sink, l->now);
    if (*held && reception_is_over(*held) && is_sent_again(*held, b)) {
        shelf_discard(l->sink->shelf, *held);
        *held = NULL;
    }
    if (!*held)
        *held = shelf_register(l->sink->shelf, begin_reception(l, b->header));
    l->current = *held;
}

/* Every sending starts at a random verse, which tells one recording's sound from another's. A demodulator may
 * go back through what it has heard, and a stream may stall. */
static unsigned sound_of(listener *l, const soft_burst *b)
{
    enum { VERSES = 1 << 11 };
    if (b->header->role != PART_ONE_WAY || !format_of(b->header->version)->has_verses)
        return 0;
    const double since_s = b->start_seconds - l->heard_at;
    const double advance_s = ((double)b->index - l->index) * b->waveform->period_s;
    const bool goes_on =
        l->sounds && advance_s < since_s + PATIENCE_SECONDS && advance_s > fmin(since_s, 0) - SKIP_SECONDS;
    if (!goes_on)
        l->sound = ++l->sounds * VERSES + b->index / b->waveform->verse % VERSES;
    l->index = b->index;
    l->heard_at = b->start_seconds;
    return l->sound;
}

static void note_place(listener *l, const soft_burst *b)
{
    reception *r = l->current;
    r->in_session = b->header->role != PART_ONE_WAY;
    r->sound = sound_of(l, b);
    r->place = (int)b->index;
    r->heard_at = b->start_seconds;
    for (int i = 0; i < l->batch_size; i++)
        if (l->batch[i])
            l->batch[i]->ends_at = burst_turn_ends_at(b);
    l->sink->sounding_to = b->start_seconds + b->waveform->period_s;
    if (r->in_session)
        l->sink->went_to_bursts = (session_key){.id = r->key.id, .length = r->key.length};
}

static void take(void *user, const soft_burst *b)
{
    listener *l = user;
    l->read_at[waveform_kind(b->waveform)] = l->now;
    l->empty_periods = 0;
    if (b->header->is_ack) {
        answering_take_ack_burst(&l->answering, b);
        return;
    }
    l->taken_at = l->now;
    l->sink->signs.bursts++;
    const bool only_adds = b->again || b->waveform->is_upper_band;
    if (!only_adds)
        select_reception(l, b);
    reception *r = held_reception(l, b->header);
    if (r && !only_adds) {
        l->has_stopped = false;
        note_place(l, b);
        answering_take_item_burst(&l->answering, &r->key, b);
    }
    if (r && b->rows)
        reception_add_burst(r, l->sink, b);
}

static void sensed(void *user, const waveform *w, burst_sign sign)
{
    const listener *l = user;
    rx_signs_note(&l->sink->signs, w, sign);
}

static void hear_kind(listener *l, int kind, const burst_input *sound)
{
    const waveform *w = &waveforms[kind];
    w->demodulator->hear(l->demodulators[kind], sound);
    if (!w->crosses_vocoders && rhythm_hear(&l->rhythms[kind], sound) &&
        l->now > l->read_at[kind] + EMPTY_RHYTHM_SECONDS) {
        rx_signs_note(&l->sink->signs, w, SIGN_REBUILT);
        l->empty_periods++;
        l->empty_at = l->now;
    }
}

/* The quick kinds of a mixed sound go on after its spoken part has been read. */
static void judge_rhythm(listener *l)
{
    const bool has_just_read = l->current && l->now < l->taken_at + PATIENCE_SECONDS;
    if (has_just_read || l->now > l->empty_at + TELLING_SECONDS)
        l->empty_periods = 0;
    l->sink->signs.seems_rebuilt = l->empty_periods >= EMPTY_PERIODS_TO_TELL;
}

/* A session, a batch or a photograph that sharpens goes on after the end of a part. */
static bool sound_has_stopped(const listener *l)
{
    const reception *r = l->current;
    const bool is_whole_sound = !r->in_session && l->batch_size == 1 && !reception_photograph(r);
    const bool has_ended = is_whole_sound && l->now > fmax(r->ends_at, l->taken_at) + CAUGHT_UP_SECONDS;
    return has_ended || l->now > l->taken_at + PATIENCE_SECONDS;
}

static bool hear(void *state, const rx_block *block)
{
    listener *l = state;
    l->now = (double)(block->number + 1) / RX_BLOCKS_A_SECOND;
    const burst_input sound = {.position = block->number * RX_NARROW_BLOCK,
                               .count = RX_NARROW_BLOCK,
                               .narrow = block->narrow,
                               .wide = block->wide};
    for (int kind = 0; kind < BURST_KINDS; kind++)
        if (l->demodulators[kind])
            hear_kind(l, kind, &sound);
    judge_rhythm(l);
    answering_pass_on(&l->answering, &l->sink->acks, l->now);
    if (!l->current)
        return false;
    const bool is_decoding = reception_work(l->current, l->sink, l->now);
    const bool is_busy = is_decoding || l->now < l->taken_at + CAUGHT_UP_SECONDS;
    answering_give(&l->answering, l->current, &l->sink->acks, l->now, is_busy);
    if (!is_decoding && !l->has_stopped && sound_has_stopped(l))
        pause_batch(l);
    return false;
}

static void finish(void *state)
{
    listener *l = state;
    for (int kind = 0; kind < BURST_KINDS; kind++)
        if (l->demodulators[kind])
            waveforms[kind].demodulator->flush(l->demodulators[kind]);
    pause_batch(l);
}

static void destroy(void *state)
{
    listener *l = state;
    for (int kind = 0; kind < BURST_KINDS; kind++)
        if (l->demodulators[kind])
            waveforms[kind].demodulator->destroy(l->demodulators[kind]);
    shelve_batch(l);
    free(l);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    const burst_sink bursts = {
        .wants = wants, .take = take, .sensed = sensed, .user = l, .scope = &sink->scope};
    for (int kind = 0; kind < BURST_KINDS; kind++) {
        const waveform *w = &waveforms[kind];
        if (w->is_upper_band)
            continue;
        l->rhythms[kind] = rhythm_start(w->period_s);
        l->demodulators[kind] = w->demodulator->create(w, bursts, error);
        if (!l->demodulators[kind]) {
            destroy(l);
            return NULL;
        }
    }
    return l;
}

const rx_family rx_bursts = {
    .hears_wideband = true,
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = RX_KEPT_BLOCKS,
};
