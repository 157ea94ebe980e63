/* Listens for `voice`, which is format version 3: decides which item a syllable belongs to, and when that is
 * over. Its syllables stand alone, so it never claims the line. */
#include <stdlib.h>

#include "line/voice/demodulator.h"
#include "rx/listener.h"
#include "rx/shelf.h"

/* A sound that should go on is taken as stopped after this long without a syllable. */
#define PATIENCE_SECONDS 30.0
#define QUIET_SECONDS 0.3 /* This long without a syllable shows that the demodulator has caught up. */

typedef struct {
    rx_sink *sink;
    voice_demodulator *modem;
    reception *current; /* The latest syllable belongs to this. It may be NULL. */
    double now;
    double taken_at; /* when that syllable came from the demodulator */
} listener;

static item_key key_of(const voice_header *h)
{
    return (item_key){
        .version = VOICE_VERSION, .id = h->id, .length = h->length, .preview_label = h->preview_label};
}

/* A stream that stalls goes on from a later syllable of the same sound. Another sending starts elsewhere in
 * the code, and a recording that is played again goes back. */
static bool is_sent_again(const reception *r, const heard_syllable *s)
{
    const int64_t advance = (int64_t)s->index - r->place;
    const double since_s = s->start_seconds - r->heard_at;
    const bool is_further_on =
        advance > 0 && (double)advance * VOICE_PERIOD_SECONDS < since_s + PATIENCE_SECONDS;
    const bool has_skipped_back = advance <= 0 && since_s < (s->index % VOICE_VERSE) * VOICE_PERIOD_SECONDS &&
                                  s->index / VOICE_VERSE == (uint32_t)r->place / VOICE_VERSE;
    return !(is_further_on || has_skipped_back) || s->start_seconds > r->ends_at + PATIENCE_SECONDS;
}

/* Makes the syllable's item the current one. */
static void select_reception(listener *l, const heard_syllable *s)
{
    const item_key key = key_of(s->header);
    if (!l->current || !item_keys_are_equal(&l->current->key, &key))
        l->current = shelf_exchange(l->sink, l->current, &key, l->now);
    if (l->current && reception_is_over(l->current) && is_sent_again(l->current, s)) {
        reception_destroy(l->current);
        l->current = NULL;
    }
    if (!l->current)
        l->current = reception_of_bursts(key, s->header->has_preview);
}

static soft_rows rows_of(const heard_syllable *s)
{
    return (soft_rows){
        .first = s->index * VOICE_MOST_ROWS,
        .count = s->rows,
        .llrs = s->llrs[0],
        .information = s->information,
        .replaces = s->again,
    };
}

static void add_syllable(listener *l, const heard_syllable *s)
{
    reception *r = l->current;
    r->place = (int)s->index;
    r->heard_at = s->start_seconds;
    r->ends_at = s->start_seconds + (s->header->last + 1 - s->index) * VOICE_PERIOD_SECONDS;
    l->sink->sounding_to = s->start_seconds + VOICE_PERIOD_SECONDS;
    const heard_piece piece = {
        .mode = "voice", .start_s = s->start_seconds, .end_s = s->end_seconds, .figures = s->figures};
    const soft_rows rows = rows_of(s);
    const preview_values preview = {
        .first_slot = s->index % VOICE_VERSE * COUNT(s->preview),
        .count = COUNT(s->preview),
        .values = s->preview,
        .weights = s->preview_weights,
    };
    reception_add_burst(r, l->sink, &piece, VOICE_PERIOD_SECONDS, &rows, &preview);
}

static bool take(void *user, const heard_syllable *s)
{
    listener *l = user;
    l->taken_at = l->now;
    if (!s->again)
        select_reception(l, s);
    if (!l->current)
        return false;
    if (s->again) {
        const soft_rows rows = rows_of(s);
        reception_improve_burst(l->current, &rows);
    } else {
        add_syllable(l, s);
    }
    return !reception_is_over(l->current);
}

static void sensed(void *user, voice_sign sign)
{
    rx_signs *signs = &((listener *)user)->sink->signs;
    switch (sign) {
    case VOICE_SIGN_UNREAD:
        signs->unread_syllables++;
        break;
    case VOICE_SIGN_NEWER:
        signs->newer_syllables++;
        break;
    case VOICE_SIGN_HURRIED:
        signs->hurried_blocks++;
        break;
    }
}

static bool sound_has_stopped(const listener *l)
{
    const bool has_ended = l->now > fmax(l->current->ends_at, l->taken_at) + QUIET_SECONDS;
    return has_ended || l->now > l->taken_at + PATIENCE_SECONDS;
}

static bool hear(void *state, int64_t position, const float *samples, int count)
{
    listener *l = state;
    l->now = (double)(position + count) / VOICE_RATE_HZ;
    voice_demodulate(l->modem, position, samples, count);
    if (!l->current)
        return false;
    const bool decoding = reception_work(l->current, l->sink, l->now);
    if (!decoding && sound_has_stopped(l))
        reception_pause(l->current, l->sink, l->now);
    return false;
}

static void finish(void *state)
{
    listener *l = state;
    voice_demodulator_flush(l->modem);
    if (l->current)
        reception_pause(l->current, l->sink, l->now);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    const voice_sink syllables = {.take = take, .sensed = sensed, .user = l, .scope = &sink->scope};
    l->modem = voice_demodulator_create(syllables, error);
    if (l->modem)
        return l;
    free(l);
    return NULL;
}

static void destroy(void *state)
{
    listener *l = state;
    voice_demodulator_destroy(l->modem);
    shelf_put(l->sink->shelf, l->current, l->sink->channel);
    free(l);
}

const rx_family rx_voice = {
    .rate_hz = VOICE_RATE_HZ,
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = RX_KEPT_BLOCKS,
};
