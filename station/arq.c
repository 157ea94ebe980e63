#include "station/arq.h"

#include <stdlib.h>

#include "codec/any/header.h"
#include "station/burst_arq.h"
#include "station/packet_arq.h"
#include "tx/pace.h"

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

/* What the next turn follows. */
typedef enum { AFTER_START, AFTER_PACKET_ACK, AFTER_BURST_ACK, AFTER_TIMEOUT } cause;

struct arq {
    arq_view view;
    const item *item;
    unsigned session;
    bool can_use_bursts;
    cause cause;
    int timeouts; /* in a row */
    int unkept_acks;
    packet_arq packets;
    burst_arq bursts;
};

bool arq_least_seconds(const item *it, int baud, double *seconds, still_error *error)
{
    if (it->form != ITEM_PICTURE) {
        *seconds = pace_forecast(&waveforms[BURST_HISS], load_of(it)).good_s + PROBING_SECONDS;
        return true;
    }
    const tx_link *link = tx_fast.link;
    const link_options slowest = {.mode = {.family = &tx_fast, .variant = ARQ_SAFE_MODE}, .baud = baud};
    const link_options quickest = {.mode = {.family = &tx_fast, .variant = MODE_CABLE}, .baud = baud};
    if (isinf(link->least_seconds(&slowest, it->payload.size)))
        return FAIL(error, "it is too large for a slow line; give a time limit");
    *seconds = link->least_seconds(&quickest, it->payload.size) + (baud ? 0 : PROBING_SECONDS);
    return true;
}

arq *arq_create(const item *it, unsigned session, const line_spec *line, still_error *error)
{
    arq *a = allocate(1, sizeof *a, error);
    if (!a)
        return NULL;
    *a = (arq){
        .item = it,
        .session = session,
        .can_use_bursts = !line->baud,
        .packets = packet_arq_start(&it->payload, line->baud),
        .bursts = {.item = it,
                   .session = session,
                   .wideband = line->out_rate_hz == WIDEBAND_HZ && !line->keying.has_key},
    };
    if (line->digital)
        a->packets.mode = &ofdm_modes[MODE_CABLE];
    a->view = (arq_view){.state = a->packets.mode ? ARQ_SENDING_PACKETS : ARQ_PROBING, .mode = AUTO_MODE};
    if (it->form != ITEM_PICTURE)
        a->view.state = ARQ_SENDING_BURSTS;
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
        return heard->version != PACKET_VERSION ||
               (answers_poll && (heard->newest_version == PACKET_VERSION || heard->status != ACK_INCOMPLETE));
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

/* With twice the band, hiss outruns all but the two quickest modes of packets. */
static bool wide_hiss_is_quicker(const arq *a)
{
    return a->bursts.wideband && a->bursts.far_version == VOICE_VERSION &&
           a->packets.mode > &ofdm_modes[MODE_PHONE];
}

static arq_state after_packet_ack(arq *a, const ack *heard)
{
    const packet_verdict verdict = packet_arq_take_ack(&a->packets, heard);
    const bool far_end_takes_it =
        heard->newest_version >= (a->item->payload.size <= ANY_MOST_BYTES ? ANY_VERSION : VOICE_VERSION);
    a->can_use_bursts = a->can_use_bursts && far_end_takes_it;
    const bool bursts_are_quicker = a->can_use_bursts && packet_arq_share_lacking(&a->packets) > NEARLY_DONE;
    switch (verdict) {
    case PACKETS_ARE_SLOW:
        return bursts_are_quicker ? ARQ_SENDING_BURSTS : ARQ_SENDING_PACKETS;
    case PACKETS_WERE_LOST:
        return bursts_are_quicker ? ARQ_SENDING_BURSTS : ARQ_PROBING;
    case PACKETS_ARE_STUCK:
        return a->can_use_bursts ? ARQ_SENDING_BURSTS : ARQ_HOPELESS;
    default:
        return bursts_are_quicker && wide_hiss_is_quicker(a) ? ARQ_SENDING_BURSTS : ARQ_SENDING_PACKETS;
    }
}

static arq_state after_burst_ack(const arq *a)
{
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
    return heard->version == PACKET_VERSION ? after_packet_ack(a, heard) : after_burst_ack(a);
}

void arq_take_ack(arq *a, const ack *heard)
{
    a->view.answered = true;
    a->timeouts = 0;
    a->cause = heard->version == PACKET_VERSION ? AFTER_PACKET_ACK : AFTER_BURST_ACK;
    burst_arq_take_ack(&a->bursts, heard);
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

static void add_parts(arq *a, turn *t)
{
    if (a->cause == AFTER_BURST_ACK)
        burst_arq_add_remainder(&a->bursts, t);
    else if (a->cause == AFTER_PACKET_ACK || (far_end_seems_there(a) && a->bursts.far_is_old && !a->timeouts))
        burst_arq_add_opening(&a->bursts, t);
    else if (far_end_seems_there(a))
        burst_arq_add_reminder(&a->bursts, max_int(a->timeouts, 1), t);
    else
        burst_arq_add_blind(&a->bursts, t);
}

static void add_bursts(arq *a, turn *t)
{
    arq_view *v = &a->view;
    const bool is_first = burst_arq_share_sent(&a->bursts) == 0;
    add_parts(a, t);
    a->packets.mode = NULL; /* A return to packets starts with a choice of mode. */
    v->mode = t->parts[0].waveform->mode;
    if (a->cause == AFTER_BURST_ACK)
        v->progress_before = a->bursts.progress;
    else
        v->progress_before = is_first ? 0 : v->progress_after;
    v->progress_after = v->answered ? a->bursts.expected_progress : fmin(burst_arq_share_sent(&a->bursts), 1);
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
        if (t.parts[t.part_count - 1].header.version == ANY_VERSION)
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
    a->view.sung_before_s = a->view.sung_after_s;
    a->view.sung_after_s = a->bursts.sent[BURST_SUNG] * waveforms[BURST_SUNG].period_s;
    return t;
}

void arq_destroy(arq *a)
{
    free(a);
}
