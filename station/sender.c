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
#define CHECKED "the far end has checked it"

typedef struct waiting_item {
    outgoing outgoing;
    struct waiting_item *next;
} waiting_item;

static outgoing take_first(waiting_item **list)
{
    waiting_item *first = *list;
    const outgoing taken = first->outgoing;
    *list = first->next;
    free(first);
    return taken;
}

static void drop_all(waiting_item **list)
{
    while (*list) {
        outgoing dropped = take_first(list);
        outgoing_drop(&dropped);
    }
}

static climb_context context_of(sender *s)
{
    return (climb_context){
        .line = s->transmitter->line, .far = &s->far, .lore = &s->lore, .random = &s->random};
}

static void follow_sizes(sender *s)
{
    if (!s->current.climb)
        return;
    const climb_view v = climb_look(s->current.climb);
    s->view.photograph = ladder_photograph(s->current.ladders[0]);
    s->view.delivered_bytes = v.delivered_bytes;
    s->view.could_be_sharper = v.could_be_sharper;
}

static void begin_item(sender *s, unsigned run, int place)
{
    s->current = take_first(&s->queue);
    s->view = (sending_view){.state = SEND_BUSY, .mode = s->current.mode, .run = run, .place = place};
    if (s->current.transmission.sound)
        tx_forecast_of(s->current.transmission.sound, &s->view.forecast);
    s->began_at = s->now;
    s->state = SENDER_TURN_DUE;
    s->turns = 0;
    if (place == 0) {
        s->far = (peer){0};
        s->lore = (arq_lore){0};
    }
    follow_sizes(s);
    s->has_ack = false;
    if (s->events.started)
        s->events.started(s->events.user, place, &s->current);
}

static void stop_turn(sender *s)
{
    if (s->state == SENDER_TRANSMITTING && transmitter_is_busy(s->transmitter)) {
        transmitter_stop(s->transmitter);
        s->cut_short = true;
    }
    if (s->state == SENDER_BROKEN_OFF)
        transmission_close(&s->current.transmission);
}

static bool has_sizes_to_send(const outgoing *out)
{
    return out->climb && climb_goes_on(out->climb);
}

/* If memory runs out, a photograph only fails to sharpen. */
static void put_current_away(sender *s)
{
    if (!s->climbing)
        arq_destroy(s->arq);
    s->arq = NULL;
    s->climbing = NULL;
    const bool waits = s->view.state == SEND_DELIVERED && has_sizes_to_send(&s->current);
    waiting_item *kept = waits ? allocate(1, sizeof *kept, NULL) : NULL;
    if (kept) {
        *kept = (waiting_item){.outgoing = s->current, .next = s->delivered};
        s->delivered = kept;
        s->current = (outgoing){0};
    }
    outgoing_drop(&s->current);
}

/* An item that fails or is cancelled takes the rest of the queue with it. */
static void end_item(sender *s, send_state outcome, const char *remark)
{
    stop_turn(s);
    s->state = SENDER_IDLE;
    s->view.state = s->view.is_sharpening ? SEND_DELIVERED : outcome;
    s->view.remark = s->view.is_sharpening ? CHECKED : remark;
    s->view.is_sharpening = false;
    if (s->view.state == SEND_DELIVERED)
        s->view.progress = 1;
    if (s->events.ended)
        s->events.ended(s->events.user, &s->view);
    if (s->view.place < COUNT(s->outcomes))
        s->outcomes[s->view.place] = s->view;
    put_current_away(s);
    if (outcome == SEND_FAILED || outcome == SEND_CANCELLED)
        drop_all(&s->queue);
    if (!s->queue)
        drop_all(&s->delivered);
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
    case ARQ_SOUNDING:
        return "trying the line";
    case ARQ_SENDING_BLIND:
        return v->answered ? NULL : "no answer yet; stop it when the far end has it";
    case ARQ_LAST_RESORT:
        return v->answered ? "the far end stopped answering, so a safe mode is used"
                           : "no answer, so a safe mode is used";
    case ARQ_DELIVERED:
        return CHECKED;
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

/* Of the photographs that are delivered, the one that is furthest behind. NULL if none has more to send. */
static outgoing *next_to_sharpen(sender *s)
{
    outgoing *best = has_sizes_to_send(&s->current) ? &s->current : NULL;
    for (waiting_item *w = s->delivered; w; w = w->next)
        if (has_sizes_to_send(&w->outgoing) && (!best || climb_look(w->outgoing.climb).delivered_bytes <=
                                                             climb_look(best->climb).delivered_bytes))
            best = &w->outgoing;
    return best;
}

static outgoing *next_to_climb(sender *s)
{
    const climb_context x = context_of(s);
    if (s->climbing && climb_is_in_size(s->climbing->climb))
        return s->climbing;
    if (s->view.is_sharpening)
        return next_to_sharpen(s);
    if (climb_is_quick(s->current.climb, &x))
        return &s->current;
    for (waiting_item *w = s->queue; w; w = w->next)
        if (w->outgoing.climb && climb_is_quick(w->outgoing.climb, &x))
            return &w->outgoing;
    return &s->current;
}

/* That of the latest turn. */
static arq_view session_view(const sender *s)
{
    return s->climbing ? climb_look(s->climbing->climb).session : *arq_look(s->arq);
}

/* The current item fails with a later one's quick size, as the rest would with it. */
static arq_view item_view(const sender *s)
{
    const arq_view latest = session_view(s);
    if (outcome_of(&latest) == SEND_FAILED || !s->current.climb)
        return latest;
    return climb_look(s->current.climb).session;
}

/* Ends the item, unless there is another turn to send. */
static void go_on(sender *s)
{
    const arq_view v = item_view(s);
    const send_state outcome = outcome_of(&v);
    follow_sizes(s);
    if (outcome == SEND_SENT)
        s->view.mode = v.mode;
    if (outcome != SEND_BUSY && (outcome != SEND_DELIVERED || s->queue || !next_to_sharpen(s))) {
        end_item(s, outcome, remark_on(&v));
        return;
    }
    stop_turn(s);
    s->state = SENDER_TURN_DUE;
    s->view.is_sharpening = outcome == SEND_DELIVERED;
    if (!s->climbing && s->view.is_sharpening) {
        arq_destroy(s->arq);
        s->climbing = next_to_sharpen(s);
    }
    if (s->climbing)
        s->arq = NULL;
}

/* Gives the ARQ the ACK or the timeout. */
static void end_turn(sender *s)
{
    if (s->has_ack)
        arq_take_ack(s->arq, &s->ack);
    else if (s->was_crossed)
        arq_take_crossing(s->arq);
    else
        arq_take_timeout(s->arq);
    s->has_ack = false;
    const climb_context x = context_of(s);
    if (s->climbing)
        climb_end_turn(s->climbing->climb, &x);
    go_on(s);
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
    const arq_view v = session_view(s);
    if (s->climbing && s->climbing != &s->current && !s->view.is_sharpening)
        return;
    s->view.progress = v.progress_before + of_turn * (v.progress_after - v.progress_before);
    s->view.sound_s = fmin(v.sound_before_s + turn_s, v.sound_after_s);
    s->view.forecast = v.forecast;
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
        arq_cut_turn(s->arq, transmitter_unread_seconds(s->transmitter));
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

static void spend_time(sender *s, double seconds)
{
    if (!s->climbing || !has_sizes_to_send(s->climbing))
        return;
    climb_spend(s->climbing->climb, seconds);
    if (!has_sizes_to_send(s->climbing)) {
        s->has_ack = false;
        go_on(s);
    }
}

void sender_step(sender *s, double now)
{
    spend_time(s, now - s->now);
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

/* False if there is no turn to send just now. */
static bool find_climb_session(sender *s)
{
    const climb_context x = context_of(s);
    s->climbing = next_to_climb(s);
    s->arq = climb_next_session(s->climbing->climb, &x);
    const arq_view v = item_view(s);
    if (!s->arq)
        go_on(s);
    else
        s->view.is_sharpening = outcome_of(&v) == SEND_DELIVERED && !s->queue;
    return s->arq != NULL;
}

static bool open_session(sender *s)
{
    const unsigned session = (unsigned)rng_below(&s->random, PACKET_IDS);
    s->arq = arq_create(&s->current.item, session, s->transmitter->line, &s->far, NULL);
    return s->arq != NULL;
}

static bool make_turn(sender *s)
{
    if (!s->arq && !open_session(s))
        return false;
    turn next = arq_next_turn(s->arq);
    const arq_view *v = arq_look(s->arq);
    if (!sender_owns_session(s, v->session))
        s->sessions[s->session_count++ % SENDER_REMEMBERED] = v->session;
    s->has_ack = false;
    s->view.mode = v->mode;
    s->view.remark = s->view.is_sharpening ? "delivered; a sharper one is on its way" : remark_on(v);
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
    if ((s->current.climb || s->view.is_sharpening) && !find_climb_session(s))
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
    if (s->echo && s->climbing)
        echo_add_photograph(s->echo, ladder_photograph(s->climbing->ladders[0]));
    s->turn_s = s->current.transmission.seconds;
    transmitter_start(s->transmitter, &s->current.transmission, s->gap_s, signs ? s->echo : NULL);
    s->gap_s = 0;
    s->turns++;
    s->was_crossed = false;
    s->most_slots = min_int(s->turns, MOST_BACK_OFF_SLOTS);
    s->state = SENDER_TRANSMITTING;
}

/* Those of the current item, and of the first others that climb. */
static int list_ladders(const sender *s, ladder *all[STILL_MOST_ITEMS])
{
    int count = s->current.ladder_count;
    memcpy(all, s->current.ladders, sizeof s->current.ladders);
    const waiting_item *const lists[] = {s->delivered, s->queue};
    for (int i = 0; i < COUNT(lists); i++)
        for (const waiting_item *w = lists[i]; w && count < STILL_MOST_ITEMS; w = w->next)
            if (has_sizes_to_send(&w->outgoing))
                all[count++] = w->outgoing.ladders[0];
    return count;
}

bool sender_take_order(sender *s, buffer *order)
{
    ladder *all[STILL_MOST_ITEMS];
    return ladders_take_order(all, list_ladders(s, all), order);
}

void sender_take_size(sender *s, coded_size *filled)
{
    ladder *all[STILL_MOST_ITEMS];
    ladders_take_size(all, list_ladders(s, all), filled);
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
