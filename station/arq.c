#include "station/arq.h"

#include <stdlib.h>

#include "station/burst_arq.h"
#include "station/packet_arq.h"

enum {
    /* Timeouts in a row, after which a way of sending is given up: */
    FEW_TRIES = 2,
    MANY_TRIES = 4,
    /* A far end may be slow to save, so it is asked until it has said this often that it has not. */
    MOST_UNKEPT_ACKS = 3,
    /* A far end that lacks the item after this many whole sounds is given up. */
    MOST_SOUNDS = 3,
};
#define NEARLY_DONE 0.25 /* With less than this share lacking, starting over with bursts would be slower. */
#define PROBING_SECONDS 4.0 /* the first turn and its ACK */
/* Guesses at the progress after a turn of bursts, until its ACK tells: */
#define FIRST_TURN_PROGRESS 0.8
#define MOST_PROGRESS 0.99

/* What the next turn follows. */
typedef enum { AFTER_START, AFTER_PACKET_ACK, AFTER_BURST_ACK, AFTER_TIMEOUT } cause;

struct arq {
    arq_view view;
    const item *item;
    unsigned session;
    bool can_use_bursts;
    cause cause;
    double far_progress; /* by the latest ACK to bursts */
    int timeouts;        /* in a row */
    int unkept_acks;
    packet_arq packets;
    burst_arq bursts;
};

bool arq_least_seconds(const item *it, int baud, double *seconds, still_error *error)
{
    const tx_link *link = tx_fast.link;
    const link_options slowest = {.variant = ARQ_SAFE_MODE, .baud = baud};
    const link_options quickest = {.variant = MODE_CABLE, .baud = baud};
    if (isinf(link->least_seconds(&slowest, it->payload.size)))
        return FAIL(error, "it is too large for a slow line; give a time limit");
    *seconds = link->least_seconds(&quickest, it->payload.size) + (baud ? 0 : PROBING_SECONDS);
    return true;
}

arq *arq_create(const item *it, unsigned session, int baud, bool digital, still_error *error)
{
    arq *a = allocate(1, sizeof *a, error);
    if (!a)
        return NULL;
    *a = (arq){
        .item = it,
        .session = session,
        .can_use_bursts = !baud && it->payload.size <= ANY_MOST_BYTES,
        .packets = packet_arq_start(&it->payload, baud),
        .bursts = {.item = it},
    };
    if (digital)
        a->packets.mode = &ofdm_modes[MODE_CABLE];
    a->view = (arq_view){.state = a->packets.mode ? ARQ_SENDING_PACKETS : ARQ_PROBING, .mode = AUTO_MODE};
    return a;
}

const arq_view *arq_look(const arq *a)
{
    return &a->view;
}

static int poll_number(const arq *a)
{
    return a->view.turn_number % PACKET_MOST_COUNT;
}

bool arq_expects(const arq *a, const ack *heard)
{
    if (heard->session != a->session)
        return false;
    const bool answers_poll = heard->version == PACKET_VERSION && heard->turn == poll_number(a);
    switch (a->view.state) {
    case ARQ_PROBING:
    case ARQ_SENDING_PACKETS:
        return answers_poll;
    case ARQ_SENDING_BURSTS:
        /* A far end that knows bursts answers the poll only until it has read a header, and then needs more.
         */
        return heard->version == ANY_VERSION ||
               (answers_poll && (!heard->knows_any || heard->status != ACK_INCOMPLETE));
    default:
        return false;
    }
}

static bool names_item(const arq *a, const ack *heard, ack_status status)
{
    return heard->status == status && heard->checksum == a->item->checksum;
}

bool arq_is_confirmed_by(const arq *a, const ack *heard)
{
    return names_item(a, heard, ACK_KEPT);
}

static arq_state after_packet_ack(arq *a, const ack *heard)
{
    const packet_verdict verdict = packet_arq_take_ack(&a->packets, heard);
    a->can_use_bursts = a->can_use_bursts && heard->knows_any;
    const bool bursts_are_quicker = a->can_use_bursts && packet_arq_share_lacking(&a->packets) > NEARLY_DONE;
    switch (verdict) {
    case PACKETS_ARE_SLOW:
        return bursts_are_quicker ? ARQ_SENDING_BURSTS : ARQ_SENDING_PACKETS;
    case PACKETS_WERE_LOST:
        return bursts_are_quicker ? ARQ_SENDING_BURSTS : ARQ_PROBING;
    case PACKETS_ARE_STUCK:
        return a->can_use_bursts ? ARQ_SENDING_BURSTS : ARQ_HOPELESS;
    default:
        return ARQ_SENDING_PACKETS;
    }
}

static arq_state after_burst_ack(arq *a, const ack *heard)
{
    a->far_progress = heard->progress;
    const bool in_vain =
        burst_arq_share_sent(&a->bursts) >= MOST_SOUNDS || burst_arq_is_exhausted(&a->bursts);
    return in_vain ? ARQ_HOPELESS : ARQ_SENDING_BURSTS;
}

static arq_state after_ack(arq *a, const ack *heard)
{
    if (arq_is_confirmed_by(a, heard))
        return ARQ_DELIVERED;
    if (names_item(a, heard, ACK_RECEIVED) && ++a->unkept_acks == MOST_UNKEPT_ACKS)
        return ARQ_NOT_KEPT;
    return heard->version == ANY_VERSION ? after_burst_ack(a, heard) : after_packet_ack(a, heard);
}

void arq_take_ack(arq *a, const ack *heard)
{
    a->view.answered = true;
    a->timeouts = 0;
    a->cause = heard->version == ANY_VERSION ? AFTER_BURST_ACK : AFTER_PACKET_ACK;
    a->view.state = after_ack(a, heard);
}

static bool far_end_seems_there(const arq *a)
{
    return a->view.answered && a->timeouts < MANY_TRIES;
}

static arq_state after_timeout(const arq *a)
{
    if (a->view.state == ARQ_SENDING_BURSTS) {
        const bool all_has_gone = burst_arq_share_sent(&a->bursts) >= 1 && !far_end_seems_there(a);
        return all_has_gone || burst_arq_is_exhausted(&a->bursts) ? ARQ_UNANSWERED : ARQ_SENDING_BURSTS;
    }
    if (a->can_use_bursts)
        return a->view.answered && a->timeouts < FEW_TRIES ? a->view.state : ARQ_SENDING_BURSTS;
    const int tries = a->view.answered ? MANY_TRIES : FEW_TRIES;
    return a->timeouts < tries ? a->view.state : ARQ_SENDING_BLIND;
}

void arq_take_timeout(arq *a)
{
    a->timeouts++;
    a->cause = AFTER_TIMEOUT;
    const arq_state next = after_timeout(a);
    if (next != a->view.state)
        a->timeouts = 0;
    a->view.state = next;
}

static int bursts_for_turn(const arq *a)
{
    if (!a->bursts.sent)
        return burst_arq_first_turn(&a->bursts);
    if (a->cause == AFTER_BURST_ACK)
        return burst_arq_remainder(&a->bursts, a->far_progress);
    return far_end_seems_there(a) ? burst_arq_reminder(a->timeouts) : burst_arq_blind_turn(&a->bursts);
}

static void add_bursts(arq *a, turn *t)
{
    arq_view *v = &a->view;
    t->has_bursts = true;
    t->bursts = burst_arq_take(&a->bursts, a->session, bursts_for_turn(a));
    a->packets.mode = NULL; /* A return to packets starts with a choice of mode. */
    v->mode = ANY_MODE;
    const int first = t->bursts.first;
    if (a->cause == AFTER_BURST_ACK)
        v->progress_before = a->far_progress;
    else
        v->progress_before = first ? v->progress_after : 0;
    if (!v->answered)
        v->progress_after = fmin(burst_arq_share_sent(&a->bursts), 1);
    else if (first)
        v->progress_after = fmin(v->progress_before * a->bursts.sent / first, MOST_PROGRESS);
    else
        v->progress_after = FIRST_TURN_PROGRESS;
}

/* After a timeout the packets may have arrived all the same, so only probes are sent again. */
static void add_packets(arq *a, turn *t)
{
    arq_view *v = &a->view;
    if (v->state == ARQ_PROBING)
        packet_arq_add_probes(&a->packets, &t->packets);
    if (a->cause == AFTER_TIMEOUT) {
        v->progress_before = v->progress_after;
        return;
    }
    if (v->state == ARQ_SENDING_PACKETS)
        packet_arq_add_lacking(&a->packets, &t->packets);
    v->progress_before = 1 - packet_arq_share_lacking(&a->packets);
    v->progress_after = v->progress_before + (double)a->packets.sent / (double)a->item->payload.size;
}

turn arq_next_turn(arq *a)
{
    turn t = {.packets.head = {.in_session = true, .id = a->session, .length = a->item->payload.size}};
    if (a->cause != AFTER_TIMEOUT)
        a->view.turn_number++;
    switch (a->view.state) {
    case ARQ_PROBING:
    case ARQ_SENDING_PACKETS:
        add_packets(a, &t);
        packet_arq_add_poll(&a->packets, poll_number(a), &t.packets);
        break;
    case ARQ_SENDING_BURSTS:
        add_bursts(a, &t);
        packet_arq_add_poll(&a->packets, poll_number(a), &t.packets);
        break;
    case ARQ_SENDING_BLIND:
        packet_arq_add_all(&a->packets, &t.packets);
        a->view.progress_before = 0;
        a->view.progress_after = 1;
        break;
    default:
        break;
    }
    if (a->packets.mode)
        a->view.mode = a->packets.baud ? "serial" : a->packets.mode->name;
    return t;
}

void arq_destroy(arq *a)
{
    free(a);
}
