#include "station/burst_arq.h"

enum { LEAST_TURN = 4, LONGEST_TURN = 96 /* bursts: a minute */ };
#define TURN_SPARE 1.1      /* over what the far end seems to need, since another turn costs seconds */
#define LEAST_PROGRESS 0.25 /* A lower figure in an ACK is too rough to plan by. */

static int whole_sound(const burst_arq *a)
{
    return any_bursts_needed(a->item->payload.size, PATH_WORST);
}

int burst_arq_first_turn(const burst_arq *a)
{
    return any_bursts_needed(a->item->payload.size, PATH_MOBILE);
}

int burst_arq_remainder(const burst_arq *a, double progress)
{
    const double lacking = a->sent * (1 / fmax(progress, LEAST_PROGRESS) - 1);
    const int least = max_int(LEAST_TURN, a->sent / 8);
    return (int)clamp(TURN_SPARE * lacking + 1, least, LONGEST_TURN);
}

int burst_arq_reminder(int timeouts)
{
    return LEAST_TURN << timeouts;
}

int burst_arq_blind_turn(const burst_arq *a)
{
    const bool doubling_leaves_little = 3 * a->sent > whole_sound(a);
    return doubling_leaves_little ? max_int(whole_sound(a) - a->sent, LEAST_TURN) : a->sent;
}

any_span burst_arq_take(burst_arq *a, unsigned session, int bursts)
{
    const int first = a->sent;
    a->sent = min_int(first + bursts, ANY_FIRST_ACK);
    return (any_span){
        .header = {.id = session, .last = a->sent - 1, .in_session = true}, .first = first, .item = a->item};
}

double burst_arq_share_sent(const burst_arq *a)
{
    return (double)a->sent / whole_sound(a);
}

bool burst_arq_is_exhausted(const burst_arq *a)
{
    return a->sent == ANY_FIRST_ACK;
}
