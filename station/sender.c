#include "station/sender.h"

#include <stdlib.h>

#define PACKET_ACK_SECONDS 5.0 /* the longest ACK, the queues at both ends, and a satellite hop */
#define BURST_ACK_SECONDS 6.5  /* the same for the longest ACK in bursts */
/* A back-off is a random number of slots. One slot is long enough for the other station to be recognised. */
#define BACK_OFF_SLOT_SECONDS 3.0
enum { MOST_BACK_OFF_SLOTS = 2 };
/* A station that hears the other sending gives way, for as long as the other may take to begin its next turn
 * and to be recognised. */
#define PATIENT_SECONDS (BURST_ACK_SECONDS + (MOST_BACK_OFF_SLOTS + 1) * BACK_OFF_SLOT_SECONDS)
/* An ACK interrupts a turn that has more than this to go. That costs a burst or a packet, which is less. */
#define LONGEST_ACK_DELAY_SECONDS 4.0
#define TURNING_SECONDS 1.0 /* for our ACK to cross the line, and the far end to fall silent */
#define GAP_SECONDS 0.5     /* after an item that no ACK has ended */
/* The echo detector starts this much before the signature is due, as part of the lead may be queued. */
#define SIGNATURE_MARGIN_SECONDS 0.5

typedef struct waiting_item {
    outgoing outgoing;
    struct waiting_item *next;
} waiting_item;

static outgoing take_from_queue(sender *s)
{
    waiting_item *first = s->queue;
    const outgoing taken = first->outgoing;
    s->queue = first->next;
    free(first);
    return taken;
}

static void begin_item(sender *s, unsigned run, int place)
{
    s->current = take_from_queue(s);
    s->view = (sending_view){.state = SEND_BUSY, .mode = s->current.mode, .run = run, .place = place};
    if (s->current.transmission.sound)
        tx_forecast_of(s->current.transmission.sound, &s->view.forecast);
    s->began_at = s->now;
    s->state = SENDER_TURN_DUE;
    s->turns = 0;
    if (place == 0)
        s->far = (peer){0};
    s->has_ack = false;
    if (s->events.started)
        s->events.started(s->events.user, place, &s->current);
}

/* An item that fails or is cancelled takes the rest of the queue with it. */
static void end_item(sender *s, send_state outcome, const char *remark)
{
    if (s->state == SENDER_TRANSMITTING && transmitter_is_busy(s->transmitter)) {
        transmitter_stop(s->transmitter);
        s->cut_short = true;
    }
    s->state = SENDER_IDLE;
    s->view.state = outcome;
    s->view.remark = remark;
    if (outcome == SEND_DELIVERED)
        s->view.progress = 1;
    if (s->events.ended)
        s->events.ended(s->events.user, &s->view);
    if (s->view.place < COUNT(s->outcomes))
        s->outcomes[s->view.place] = s->view;
    arq_destroy(s->arq);
    s->arq = NULL;
    outgoing_drop(&s->current);
    while (s->queue && (outcome == SEND_FAILED || outcome == SEND_CANCELLED)) {
        outgoing dropped = take_from_queue(s);
        outgoing_drop(&dropped);
    }
    s->gap_s = s->queue && outcome == SEND_SENT ? GAP_SECONDS : 0;
    if (s->queue)
        begin_item(s, s->view.run, s->view.place + 1);
}

bool sender_add(sender *s, outgoing *next, still_error *error)
{
    waiting_item *last = allocate(1, sizeof *last, error);
    if (!last)
        return false;
    last->outgoing = *next;
    *next = (outgoing){0};
    if (s->queue)
        s->queue_end->next = last;
    else
        s->queue = last;
    s->queue_end = last;
    if (s->state == SENDER_IDLE)
        begin_item(s, s->view.run + 1, 0);
    return true;
}

static const char *remark_on(const arq_view *v)
{
    switch (v->state) {
    case ARQ_PROBING:
        return "trying the line";
    case ARQ_SENDING_BLIND:
        return v->answered ? NULL : "no answer yet; stop it when the far end has it";
    case ARQ_LAST_RESORT:
        return v->answered ? "the far end stopped answering, so a safe mode is used"
                           : "no answer, so a safe mode is used";
    case ARQ_DELIVERED:
        return "the far end has checked it";
    case ARQ_NOT_KEPT:
        return "the far end heard all of it, but could not keep it";
    case ARQ_UNANSWERED:
        return v->answered ? "the far end stopped answering"
                           : "no answer, so it is not known whether it arrived";
    case ARQ_HOPELESS:
        return "the far end answers, but it does not get through";
    default:
        return NULL;
    }
}

/* SEND_BUSY while the session goes on. */
static send_state outcome_of(const arq_view *v)
{
    switch (v->state) {
    case ARQ_DELIVERED:
        return SEND_DELIVERED;
    case ARQ_UNANSWERED:
        return SEND_SENT;
    case ARQ_NOT_KEPT:
    case ARQ_HOPELESS:
        return SEND_FAILED;
    default:
        return SEND_BUSY;
    }
}

/* Gives the ARQ the ACK or the timeout, and ends the item if the session is over. */
static void end_turn(sender *s)
{
    if (s->has_ack)
        arq_take_ack(s->arq, &s->ack);
    else if (s->was_crossed)
        arq_take_crossing(s->arq);
    else
        arq_take_timeout(s->arq);
    s->has_ack = false;
    const arq_view *v = arq_look(s->arq);
    if (outcome_of(v) == SEND_BUSY)
        s->state = SENDER_TURN_DUE;
    else
        end_item(s, outcome_of(v), remark_on(v));
}

static double ack_wait_seconds(const sender *s)
{
    const line_spec *line = s->transmitter->line;
    double seconds = arq_is_in_bursts(arq_look(s->arq)) ? BURST_ACK_SECONDS : PACKET_ACK_SECONDS;
    if (line->baud)
        seconds += packet_format_of(NULL, 0, line->baud).seconds;
    /* The far end's radio is taken to be as slow as ours. */
    return seconds + line->keying.lead_s + line->keying.vox_s;
}

/* The sound that the forecast counts comes first in a turn. */
static void follow_session(sender *s, double of_turn, double turn_s)
{
    const arq_view *v = arq_look(s->arq);
    s->view.progress = v->progress_before + of_turn * (v->progress_after - v->progress_before);
    s->view.sound_s = fmin(v->sound_before_s + turn_s, v->sound_after_s);
    s->view.forecast = v->forecast;
}

static void follow_progress(sender *s)
{
    const double of_turn = transmitter_progress(s->transmitter);
    if (s->arq) {
        follow_session(s, of_turn, of_turn * s->turn_s);
    } else {
        s->view.progress = of_turn;
        s->view.sound_s = of_turn * s->turn_s;
        const bool waits = s->transmitter->state == TRANSMITTER_RESTING && s->transmitter->is_channel_busy;
        s->view.remark = waits ? WAITING_FOR_CHANNEL : NULL;
    }
    if (s->echo)
        echo_extend(s->echo, s->now);
}

static void step_transmitting(sender *s)
{
    follow_progress(s);
    if (s->has_ack && arq_is_confirmed_by(s->arq, &s->ack)) {
        end_turn(s);
    } else if (transmitter_is_busy(s->transmitter)) {
        return;
    } else if (!s->arq || arq_look(s->arq)->state == ARQ_LAST_RESORT) {
        end_item(s, SEND_SENT, s->view.remark);
    } else {
        s->state = SENDER_WAITING_FOR_ACK;
        s->deadline = s->now + ack_wait_seconds(s);
    }
}

static void step_waiting(sender *s)
{
    if (s->has_ack) {
        end_turn(s);
    } else if (s->now > s->deadline && s->now > s->patient_until) {
        s->state = SENDER_BACKING_OFF;
        const int slots = rng_below(&s->random, s->most_slots + 1);
        s->deadline = s->now + slots * BACK_OFF_SLOT_SECONDS;
    }
}

static void step_backing_off(sender *s)
{
    if (s->now < s->patient_until)
        s->state = SENDER_WAITING_FOR_ACK;
    else if (s->has_ack || s->now > s->deadline)
        end_turn(s);
}

void sender_step(sender *s, double now)
{
    s->now = now;
    if (s->state != SENDER_IDLE)
        s->view.seconds = now - s->began_at;
    switch (s->state) {
    case SENDER_TRANSMITTING:
        step_transmitting(s);
        break;
    case SENDER_WAITING_FOR_ACK:
        step_waiting(s);
        break;
    case SENDER_BACKING_OFF:
        step_backing_off(s);
        break;
    case SENDER_TURN_DUE:
    case SENDER_BROKEN_OFF:
        /* A late ACK still counts if it confirms the item. */
        if (s->has_ack && arq_is_confirmed_by(s->arq, &s->ack))
            end_turn(s);
        break;
    case SENDER_IDLE:
        break;
    }
}

static bool open_session(sender *s)
{
    const line_spec *line = s->transmitter->line;
    const unsigned session = (unsigned)rng_below(&s->random, PACKET_IDS);
    s->sessions[s->session_count++ % SENDER_REMEMBERED] = session;
    s->arq = arq_create(&s->current.item, session, line, &s->far, NULL);
    return s->arq != NULL;
}

static bool make_turn(sender *s)
{
    if (!s->arq && !open_session(s))
        return false;
    turn next = arq_next_turn(s->arq);
    s->has_ack = false;
    s->view.mode = arq_look(s->arq)->mode;
    s->view.remark = remark_on(arq_look(s->arq));
    const transmitter *t = s->transmitter;
    return transmission_of_turn(&s->current.transmission, &next, t->line->baud, t->level_db, NULL);
}

/* The user answers for the start of what they send. All that follows by itself waits for the channel. */
static bool may_transmit(sender *s)
{
    const bool is_automatic = s->current.is_automatic || s->view.place > 0 || s->turns > 0;
    if (is_automatic && s->transmitter->is_channel_busy) {
        s->view.remark = WAITING_FOR_CHANNEL;
        return false;
    }
    return !is_automatic || s->turns > 0 || transmitter_has_rested(s->transmitter);
}

void sender_take_transmitter(sender *s)
{
    if (s->state == SENDER_BROKEN_OFF) {
        transmitter_start(s->transmitter, &s->current.transmission, 0, NULL);
        s->state = SENDER_TRANSMITTING;
    }
    if (s->state != SENDER_TURN_DUE || !may_transmit(s))
        return;
    s->view.remark = NULL;
    if (s->current.is_session && !make_turn(s)) {
        end_item(s, SEND_FAILED, OUT_OF_MEMORY);
        return;
    }
    const line_spec *line = s->transmitter->line;
    const bool signs = s->echo && s->turns == 0;
    if (signs) {
        const double before_s = fmax(line->keying.lead_s, s->gap_s) + line->keying.vox_s;
        echo_begin(s->echo, &s->random, &s->current, line->in_rate_hz,
                   s->now + fmax(before_s - SIGNATURE_MARGIN_SECONDS, 0));
    }
    s->turn_s = s->current.transmission.seconds;
    transmitter_start(s->transmitter, &s->current.transmission, s->gap_s, signs ? s->echo : NULL);
    s->gap_s = 0;
    s->turns++;
    s->was_crossed = false;
    s->most_slots = min_int(s->turns, MOST_BACK_OFF_SLOTS);
    s->state = SENDER_TRANSMITTING;
}

bool sender_take_order(sender *s, buffer *order)
{
    return ladders_take_order(s->current.ladders, s->current.ladder_count, order);
}

void sender_take_size(sender *s, coded_size *filled)
{
    ladders_take_size(s->current.ladders, s->current.ladder_count, filled);
}

void sender_take_ack(sender *s, const ack *heard)
{
    if (!s->arq || !arq_expects(s->arq, heard))
        return;
    /* An ACK to bursts has no turn number. During a turn, only a confirmation is not out of date. */
    const bool is_in_turn = s->state == SENDER_TRANSMITTING || s->state == SENDER_BROKEN_OFF;
    if (!ack_is_packet(heard) && heard->status != ACK_KEPT && is_in_turn)
        return;
    s->ack = *heard;
    s->has_ack = true;
}

bool sender_owns_session(const sender *s, unsigned session)
{
    for (unsigned i = 0; i < SENDER_REMEMBERED && i < s->session_count; i++)
        if (s->sessions[i] == session)
            return true;
    return false;
}

void sender_be_patient(sender *s)
{
    s->patient_until = s->now + PATIENT_SECONDS;
    s->was_crossed = true;
}

void sender_end_patience(sender *s, double ack_s)
{
    s->patient_until = s->now + ack_s + TURNING_SECONDS;
    s->most_slots = 0;
}

void sender_make_way(sender *s)
{
    const bool is_long = transmitter_unread_seconds(s->transmitter) > LONGEST_ACK_DELAY_SECONDS;
    if (s->state != SENDER_TRANSMITTING || !s->arq || !is_long || s->transmitter->line->keying.has_key)
        return;
    transmitter_break_off(s->transmitter, &s->current.transmission);
    s->state = SENDER_BROKEN_OFF;
}

void sender_hear_line_busy(sender *s)
{
    s->patient_until = fmax(s->patient_until, s->now + BACK_OFF_SLOT_SECONDS);
}

void sender_abort(sender *s, send_state outcome, const char *remark)
{
    if (s->state != SENDER_IDLE)
        end_item(s, outcome, remark);
    s->patient_until = 0;
}
