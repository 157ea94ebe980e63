/* Listens for `any`: decides which picture a burst belongs to and when that is over, and takes the receiver's
 * part in a call. Its bursts stand alone, so it never claims the line. */
#include <stdlib.h>

#include "rx/any/reception.h"

#define PATIENCE_SECONDS 30.0 /* without a burst, after which a sound that should go on has been stopped */
/* Left after a turn, for the question that the sender may put to release 1.0.0. */
#define QUESTION_SECONDS 0.8
#define QUIET_SECONDS 0.3    /* with no burst, which shows that the demodulator has caught up */
#define TOO_LATE_SECONDS 3.0 /* after a turn, when an answer would only cross the next one */
/* Still to go in a turn, for which it is worth saying at once that the picture is here. */
#define EARLY_SECONDS 6.0
#define STOP_SECONDS 4.0 /* in which a sender that hears that has stopped */
#define POOR_BITS_A_SECOND 1500

typedef struct {
    rx_sink *sink;
    any_demodulator *modem;
    reception picture;
    double now;
    /* Of the picture's latest burst: */
    int index;
    double taken_at, ends_at; /* the second is when its sound will end */
    bool owes_answer;
    double told_early_at; /* 0 if it has not */
    /* An answer that was heard, and is passed on when its sound has ended: */
    ack heard;
    double heard_ends_at;
} listener;

static double end_of_sound(const any_burst *b)
{
    return b->start_seconds + (b->header->last + 1 - b->index) * ANY_PERIOD_SECONDS;
}

/* A picture that is sent again has the same header, but its sound starts over. A call's id is never used
 * again. */
static bool is_new(const listener *l, const any_burst *b)
{
    const reception *r = &l->picture;
    return !r->sink || r->header.id != b->header->id || r->header.length != b->header->length ||
           r->header.preview_label != b->header->preview_label ||
           (r->done && !b->header->in_session &&
            (b->index <= l->index || b->start_seconds > l->ends_at + PATIENCE_SECONDS));
}

static bool wants(void *user, const any_burst *b)
{
    const listener *l = user;
    return is_new(l, b) || !l->picture.done;
}

static void take_answer(listener *l, const any_burst *b)
{
    const any_header *h = b->header;
    if (b->start_seconds < l->heard_ends_at - ANY_PERIOD_SECONDS / 2 && h->id == l->heard.session)
        return;
    l->heard = (ack){.version = ANY_VERSION,
                     .session = h->id,
                     .status = ack_status_of(h->kept, h->checksum),
                     .checksum = h->checksum,
                     .knows_any = true,
                     .progress = (double)h->progress / ANY_PROGRESS_STEPS};
    l->heard_ends_at = end_of_sound(b);
}

static void take(void *user, const any_burst *b)
{
    listener *l = user;
    if (any_is_ack(b->index)) {
        take_answer(l, b);
        return;
    }
    if (is_new(l, b)) {
        reception_finish(&l->picture, l->now);
        reception_begin(&l->picture, l->sink, b->header);
        l->told_early_at = 0;
    }
    l->index = b->index;
    l->taken_at = l->now;
    l->ends_at = end_of_sound(b);
    l->picture.header = *b->header;
    l->owes_answer = b->header->in_session &&
                     (l->told_early_at == 0 || b->start_seconds > l->told_early_at + STOP_SECONDS);
    l->sink->sounding_to = b->start_seconds + ANY_PERIOD_SECONDS;
    if (b->header->in_session)
        l->sink->any_call = (call_key){b->header->id, b->header->length};
    reception_take(&l->picture, b);
}

static void sensed(void *user)
{
    const listener *l = user;
    l->sink->unread_bursts++;
}

static void talk(listener *l, bool decoding)
{
    const ack_sink *to = &l->sink->talk;
    const reception *r = &l->picture;
    if (l->heard.version && (l->heard.status == ACK_KEPT || l->now > l->heard_ends_at)) {
        if (to->answered)
            to->answered(to->user, &l->heard);
        l->heard.version = 0;
    }
    const bool early = r->report.verified && l->told_early_at == 0 && l->now < l->ends_at - EARLY_SECONDS;
    const bool due = !decoding && l->now >= fmax(l->ends_at + QUESTION_SECONDS, l->taken_at + QUIET_SECONDS);
    if (!l->owes_answer || !(early || due))
        return;
    l->owes_answer = false;
    l->told_early_at = early ? l->now : l->told_early_at;
    if (to->asked && l->now < l->ends_at + TOO_LATE_SECONDS)
        to->asked(to->user, &(ack){.version = ANY_VERSION,
                                   .session = r->header.id,
                                   .status = r->report.verified ? ACK_KEPT : ACK_INCOMPLETE,
                                   .checksum = r->checksum,
                                   .knows_any = true,
                                   .progress = r->report.progress,
                                   .poor_path = r->bits_a_second < POOR_BITS_A_SECOND,
                                   .early = early});
}

static bool hear(void *state, int64_t position, const float *samples, int count)
{
    listener *l = state;
    l->now = (double)(position + count) / ANY_RATE_HZ;
    any_demodulate(l->modem, position, samples, count);
    const bool decoding = reception_work(&l->picture, l->now);
    talk(l, decoding);
    const bool ended =
        !l->picture.header.in_session && l->now > fmax(l->ends_at, l->taken_at) + QUIET_SECONDS;
    if (!decoding && (ended || l->now > l->taken_at + PATIENCE_SECONDS))
        reception_finish(&l->picture, l->now);
    return false;
}

static void finish(void *state)
{
    listener *l = state;
    any_demodulator_flush(l->modem);
    reception_finish(&l->picture, l->now);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    if ((l->modem = any_demodulator_create((any_sink){wants, take, sensed, l, &sink->scope}, error)))
        return l;
    free(l);
    return NULL;
}

static void destroy(void *state)
{
    listener *l = state;
    any_demodulator_destroy(l->modem);
    reception_clear(&l->picture);
    free(l);
}

const rx_family rx_any = {
    .rate_hz = ANY_RATE_HZ, .create = create, .hear = hear, .finish = finish, .destroy = destroy};
