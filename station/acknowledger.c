#include "station/acknowledger.h"

#define SETTLE_SECONDS 0.1  /* for the receivers of the other channels to offer theirs */
#define KEEPING_SECONDS 1.5 /* for the front end to save an item; a sender waits at least 5 s in all */

static double quality_sum(const ack *a)
{
    double sum = 0;
    for (int i = 0; i < ACK_PROBES; i++)
        sum += a->quality_db[i];
    return sum;
}

/* Of two replies to one turn, the better is from the receiver that has heard more. */
static bool is_better(const ack *a, const ack *b)
{
    if (a->status != b->status)
        return a->status > b->status;
    if (a->version != b->version)
        return a->version > b->version;
    if (!ack_is_packet(a))
        return a->progress > b->progress;
    return quality_sum(a) > quality_sum(b);
}

void acknowledger_offer(acknowledger *a, const ack *reply, double now)
{
    const bool same_turn = !ack_is_packet(&a->owed) || a->owed.turn == reply->turn;
    if (a->owes && a->owed.session == reply->session && same_turn && is_better(&a->owed, reply))
        return;
    a->owes = true;
    a->owed = *reply;
    a->asked_at = now;
}

static int place_of(const acknowledger *a, uint64_t identity)
{
    for (int i = 0; identity && i < ACKNOWLEDGER_REMEMBERED; i++)
        if (a->kept[i] == identity)
            return i;
    return -1;
}

void acknowledger_note(acknowledger *a, uint64_t identity, bool kept)
{
    const int place = place_of(a, identity);
    if (place >= 0)
        a->kept[place] = 0;
    if (kept && identity) {
        a->kept[a->next_place] = identity;
        a->next_place = (a->next_place + 1) % ACKNOWLEDGER_REMEMBERED;
    }
}

bool acknowledger_has_kept(const acknowledger *a, uint64_t identity)
{
    return place_of(a, identity) >= 0;
}

static ack_status status_of(const acknowledger *a)
{
    const bool is_kept = a->owed.status == ACK_RECEIVED && acknowledger_has_kept(a, a->owed.identity);
    return is_kept ? ACK_KEPT : a->owed.status;
}

bool acknowledger_is_due(const acknowledger *a, double now)
{
    return a->owes && now >= a->asked_at + (status_of(a) == ACK_RECEIVED ? KEEPING_SECONDS : SETTLE_SECONDS);
}

bool acknowledger_take_due(acknowledger *a, double now, ack *due)
{
    if (!acknowledger_is_due(a, now))
        return false;
    a->owes = false;
    *due = a->owed;
    due->status = status_of(a);
    /* Only good news is worth sending in the middle of the far end's turn. */
    return !due->early || due->status == ACK_KEPT;
}
