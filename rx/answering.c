#include "rx/answering.h"

/* This is left after a turn, for the poll that the sender adds for release 1.0.0. */
#define POLL_SECONDS 0.8
#define TOO_LATE_SECONDS 3.0 /* This long after a turn, an ACK would only cross the next one. */
#define EARLY_SECONDS 6.0    /* If a turn has more than this to go, a whole item is acknowledged at once. */
#define STOP_SECONDS 4.0     /* A sender that hears such an ACK stops within this time. */
#define POOR_BITS_A_SECOND 1500
#define VERY_POOR_BITS_A_SECOND 700

void answering_take_item_burst(answering *a, const item_key *key, const soft_burst *b)
{
    if (!item_keys_are_equal(&a->session, key)) {
        a->session = *key;
        a->version = a->acks = 0;
        memset(a->has_heard, 0, sizeof a->has_heard);
        a->early_ack_at = -INFINITY;
    }
    a->version = max_int(a->version, b->header->version);
    a->has_heard[waveform_kind(b->waveform)] = true;
    a->owes_ack = b->header->role != PART_ONE_WAY && b->start_seconds > a->early_ack_at + STOP_SECONDS;
}

void answering_take_ack_burst(answering *a, const soft_burst *b)
{
    const double half_period_s = b->waveform->period_s / 2;
    const bool is_same_ack =
        b->header->id == a->heard.session && b->start_seconds < a->heard_ends_at - half_period_s;
    if (is_same_ack)
        return;
    a->heard = part_header_ack(b->header);
    a->holds_ack = true;
    a->heard_ends_at = burst_part_ends_at(b);
}

/* The way back may have a noise suppressor even if the way here has none, so an ACK is sung wherever the
 * sender can hear that. On a very poor path hiss is the surer, so there the two take turns. A sender that has
 * had to speak may hear nothing else. */
static int kind_of_answer(const answering *a, const reception *r)
{
    const bool hiss_is_surer = a->has_heard[BURST_HISS] && r->bits_a_second < VERY_POOR_BITS_A_SECOND;
    if (a->has_heard[BURST_SPOKEN] && !(hiss_is_surer && a->acks % 2))
        return BURST_SPOKEN;
    return !a->has_heard[BURST_SUNG] || (hiss_is_surer && a->acks % 2 == 0) ? BURST_HISS : BURST_SUNG;
}

void answering_give(answering *a, const reception *r, const ack_sink *to, double now, bool is_busy)
{
    const bool early =
        r->state == RECEPTION_VERIFIED && isinf(a->early_ack_at) && now < r->ends_at - EARLY_SECONDS;
    const bool due = !is_busy && now >= r->ends_at + POLL_SECONDS;
    if (!a->owes_ack || (!early && !due))
        return;
    a->owes_ack = false;
    if (early)
        a->early_ack_at = now;
    ack reply = reception_ack(r);
    reply.waveform = &waveforms[kind_of_answer(a, r)];
    reply.version = min_int(a->version, reply.waveform->last_version);
    reply.poor_path = r->bits_a_second < POOR_BITS_A_SECOND;
    reply.early = early;
    a->acks++;
    if (to->to_send && now < r->ends_at + TOO_LATE_SECONDS)
        to->to_send(to->user, &reply);
}

/* The sender would speak over the rest of an ACK, unless it has no more to send. */
void answering_pass_on(answering *a, const ack_sink *to, double now)
{
    if (!a->holds_ack || (a->heard.status != ACK_KEPT && now <= a->heard_ends_at))
        return;
    a->holds_ack = false;
    if (to->heard)
        to->heard(to->user, &a->heard);
}
