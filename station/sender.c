#include "station/sender.h"

#define ANSWER_SECONDS 5.0     /* the longest answer, the queues at both ends, and a satellite hop */
#define ANY_ANSWER_SECONDS 6.5 /* the same for the longest answer in `any` */
#define SETTLE_SECONDS 0.1     /* for the receivers of the other channels to have their say */

void sender_start(sender *s, outgoing *p)
{
    s->outgoing = *p;
    *p = (outgoing){0};
    s->view = (sending_view){.state = SEND_BUSY, .mode = s->outgoing.mode};
    s->turn = TURN_DUE;
    s->opened = s->has_heard = false;
    s->called |= s->outgoing.is_session;
    if (s->outgoing.is_session) {
        s->call_id = (unsigned)rng_below(&s->random, PACKET_IDS);
        s->arq = arq_create(&s->outgoing.item, s->call_id, s->transmitter.baud, s->digital, NULL);
    }
}

static const char *remark_on(const arq_view *c)
{
    if (c->state == ARQ_UNANSWERED)
        return c->answered ? "the far end stopped answering"
                           : "no answer, so it is not known whether it arrived";
    if (c->state == ARQ_SENDING_BLIND)
        return c->answered ? "the far end stopped answering, so a safe mode is used"
                           : "no answer, so a safe mode is used";
    if (c->state == ARQ_SENDING_BURSTS)
        return c->answered ? NULL : "no answer yet; cancel when the far end has it";
    return c->state == ARQ_PROBING ? "trying the line" : NULL;
}

static void confirm(sender *s)
{
    sender_stop(s, SEND_DELIVERED, "the far end has checked it");
}

static bool take_turn(sender *s, still_error *error)
{
    if (s->arq) {
        const arq_view *c = arq_look(s->arq);
        if (s->has_heard)
            arq_take_ack(s->arq, &s->heard);
        else if (s->opened)
            arq_take_timeout(s->arq);
        turn next = arq_next_turn(s->arq);
        s->has_heard = false;
        s->view.mode = c->mode;
        s->view.remark = remark_on(c);
        if (c->state == ARQ_DELIVERED)
            confirm(s);
        else if (c->state == ARQ_HOPELESS || c->state == ARQ_NOT_KEPT)
            sender_stop(s, SEND_FAILED, "the far end answers, but the picture does not get through");
        else if (c->state == ARQ_UNANSWERED)
            sender_stop(s, SEND_SENT, s->view.remark);
        if (!s->arq)
            return true;
        if (!transmission_of_turn(&s->outgoing.transmission, &next, s->transmitter.baud,
                                  s->transmitter.level_db, error))
            return false;
    }
    if (!s->opened)
        echo_begin(&s->echo, &s->random, s->outgoing.picture,
                   s->now + fmax(s->transmitter.keying.lead_s + s->transmitter.keying.vox_s - 0.5, 0));
    transmitter_say(&s->transmitter, &s->outgoing.transmission, s->opened ? NULL : &s->echo);
    s->opened = true;
    s->turn = TURN_SPEAKING;
    return true;
}

static bool give_answer(sender *s, still_error *error)
{
    turn reply = turn_of_ack(&s->owed, s->transmitter.baud);
    transmission v;
    s->owes = false;
    if (!transmission_of_turn(&v, &reply, s->transmitter.baud, s->transmitter.level_db, error))
        return false;
    transmitter_say(&s->transmitter, &v, NULL);
    return true;
}

static void follow_transmitter(sender *s)
{
    const arq_view *c = s->arq ? arq_look(s->arq) : NULL;
    const double said = transmitter_progress(&s->transmitter);
    echo_extend(&s->echo, s->now);
    s->view.progress = c ? c->progress_before + said * (c->progress_after - c->progress_before) : said;
    if (s->transmitter.busy)
        return;
    if (!c || c->state == ARQ_SENDING_BLIND) {
        sender_stop(s, SEND_SENT, s->view.remark);
        return;
    }
    /* Two units that spoke at once on two wires wait for different times, and do not do it again. */
    const double serial_s = s->transmitter.baud ? packet_format_of(NULL, 0, s->transmitter.baud).seconds : 0;
    s->wait_until = s->now + (c->state == ARQ_SENDING_BURSTS ? ANY_ANSWER_SECONDS : ANSWER_SECONDS) +
                    serial_s + s->transmitter.keying.lead_s + s->transmitter.keying.vox_s +
                    rng_below(&s->random, 16) / 5.0;
    s->turn = TURN_WAITING;
}

bool sender_step(sender *s, double now, double queued_s, still_error *error)
{
    s->now = now;
    transmitter_advance(&s->transmitter, now, queued_s);
    if (s->turn == TURN_SPEAKING && s->has_heard && arq_is_confirmed_by(s->arq, &s->heard))
        confirm(s);
    if (s->turn == TURN_SPEAKING)
        follow_transmitter(s);
    if (s->turn == TURN_WAITING && (s->has_heard || now > s->wait_until))
        s->turn = TURN_DUE;
    if (s->transmitter.busy)
        return true;
    if (s->owes)
        return now < s->owed_at + SETTLE_SECONDS || give_answer(s, error);
    return s->turn != TURN_DUE || take_turn(s, error);
}

static double worth(const ack *a)
{
    double sum = a->status == ACK_KEPT ? 1e9 : a->version == ANY_VERSION ? 1e6 + a->progress : 0;
    for (int i = 0; i < ACK_PROBES; i++)
        sum += a->quality_db[i];
    return sum;
}

void sender_take_question(sender *s, const ack *reply)
{
    if ((s->called && reply->session == s->call_id) ||
        (s->owes && (s->owed.version == ANY_VERSION || s->owed.turn == reply->turn) &&
         worth(&s->owed) > worth(reply)))
        return;
    s->owed = *reply;
    s->owed_at = s->now;
    s->owes = !reply->early || !s->transmitter.keying.has_key; /* a radio is not keyed over another */
}

void sender_take_answer(sender *s, const ack *heard)
{
    const bool outdated =
        heard->version == ANY_VERSION && heard->status != ACK_KEPT && s->turn == TURN_SPEAKING;
    if (!s->arq || !arq_expects(s->arq, heard) || outdated)
        return;
    s->heard = *heard;
    s->has_heard = true;
}

static void on_asked(void *user, const ack *reply)
{
    sender_take_question(user, reply);
}

static void on_answered(void *user, const ack *heard)
{
    sender_take_answer(user, heard);
}

ack_sink sender_talk(sender *s)
{
    return (ack_sink){on_asked, on_answered, s};
}

void sender_be_patient(sender *s)
{
    s->wait_until = fmax(s->wait_until, s->now + ANY_ANSWER_SECONDS + 2);
}

void sender_stop(sender *s, send_state state, const char *remark)
{
    if (s->turn == TURN_SPEAKING || state == SEND_FAILED)
        transmitter_hush(&s->transmitter);
    arq_destroy(s->arq);
    s->arq = NULL;
    outgoing_drop(&s->outgoing);
    s->turn = TURN_NONE;
    s->owes &= state != SEND_FAILED;
    if (s->view.state != SEND_BUSY)
        return;
    s->view.state = state;
    s->view.remark = remark;
    s->view.progress = state == SEND_DELIVERED ? 1 : s->view.progress;
}
