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
    s->called |= s->outgoing.call != NULL;
    if (s->outgoing.call)
        s->call_id = s->outgoing.call->id = (unsigned)rng_below(&s->random, CALL_IDS);
}

static const char *remark_on(const call *c)
{
    if (c->state == CALL_UNANSWERED && c->in_any)
        return c->answered ? "the far end stopped answering"
                           : "no answer, so it is not known whether it arrived";
    if (c->state == CALL_UNANSWERED)
        return c->answered ? "the far end stopped answering, so a safe mode is used"
                           : "no answer, so a safe mode is used";
    if (c->in_any)
        return c->answered ? NULL : "no answer yet; cancel when the far end has it";
    return c->chosen ? NULL : "trying the line";
}

static void confirm(sender *s)
{
    sender_stop(s, SEND_DELIVERED, "the far end has checked it");
}

static bool take_turn(sender *s, still_error *error)
{
    call *c = s->outgoing.call;
    if (c) {
        call_speech speech;
        call_turn(c, s->has_heard ? &s->heard : NULL, &speech);
        s->has_heard = false;
        s->view.mode = c->mode;
        s->view.remark = remark_on(c);
        if (c->state == CALL_DELIVERED)
            confirm(s);
        else if (c->state == CALL_HOPELESS)
            sender_stop(s, SEND_FAILED, "the far end answers, but the picture does not get through");
        else if (c->state == CALL_UNANSWERED && c->in_any)
            sender_stop(s, SEND_SENT, s->view.remark);
        if (!s->outgoing.call)
            return true;
        if (!transmission_of_speech(&s->outgoing.transmission, &speech, s->transmitter.baud,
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
    call_speech speech;
    transmission v;
    call_answer(&s->owed, s->transmitter.baud, &speech);
    s->owes = false;
    if (!transmission_of_speech(&v, &speech, s->transmitter.baud, s->transmitter.level_db, error))
        return false;
    transmitter_say(&s->transmitter, &v, NULL);
    return true;
}

static void follow_transmitter(sender *s)
{
    const call *c = s->outgoing.call;
    const double said = transmitter_progress(&s->transmitter);
    echo_extend(&s->echo, s->now);
    s->view.progress = c ? c->progress_before + said * (c->progress_after - c->progress_before) : said;
    if (s->transmitter.busy)
        return;
    if (!c || c->state != CALL_ASKING) {
        sender_stop(s, SEND_SENT, s->view.remark);
        return;
    }
    /* Two units that spoke at once on two wires wait for different times, and do not do it again. */
    const double serial_s = s->transmitter.baud ? packet_format_of(NULL, 0, s->transmitter.baud).seconds : 0;
    s->wait_until = s->now + (c->in_any ? ANY_ANSWER_SECONDS : ANSWER_SECONDS) + serial_s +
                    s->transmitter.keying.lead_s + s->transmitter.keying.vox_s +
                    (c->id >> 4 * ((c->turn + c->silences) % 4) & 15) / 5.0;
    s->turn = TURN_WAITING;
}

bool sender_step(sender *s, double now, double queued_s, still_error *error)
{
    s->now = now;
    transmitter_advance(&s->transmitter, now, queued_s);
    if (s->turn == TURN_SPEAKING && s->has_heard && call_is_confirmed(s->outgoing.call, &s->heard))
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

static double worth(const answer *a)
{
    double sum = a->verified ? 1e9 : a->in_any ? 1e6 + a->progress : 0;
    for (int i = 0; i < ANSWER_PROBES; i++)
        sum += a->quality_db[i];
    return sum;
}

void sender_take_question(sender *s, const answer *reply)
{
    if ((s->called && reply->id == s->call_id) ||
        (s->owes && (s->owed.in_any || s->owed.turn == reply->turn) && worth(&s->owed) > worth(reply)))
        return;
    s->owed = *reply;
    s->owed_at = s->now;
    s->owes = !reply->early || !s->transmitter.keying.has_key; /* a radio is not keyed over another */
}

void sender_take_answer(sender *s, const answer *heard)
{
    const bool outdated = heard->in_any && !heard->verified && s->turn == TURN_SPEAKING;
    if (!s->outgoing.call || !call_awaits(s->outgoing.call, heard) || outdated)
        return;
    s->heard = *heard;
    s->has_heard = true;
}

static void on_asked(void *user, const answer *reply)
{
    sender_take_question(user, reply);
}

static void on_answered(void *user, const answer *heard)
{
    sender_take_answer(user, heard);
}

rx_talk sender_talk(sender *s)
{
    return (rx_talk){on_asked, on_answered, s};
}

void sender_be_patient(sender *s)
{
    s->wait_until = fmax(s->wait_until, s->now + ANY_ANSWER_SECONDS + 2);
}

void sender_stop(sender *s, send_state state, const char *remark)
{
    if (s->turn == TURN_SPEAKING || state == SEND_FAILED)
        transmitter_hush(&s->transmitter);
    outgoing_drop(&s->outgoing);
    s->turn = TURN_NONE;
    s->owes &= state != SEND_FAILED;
    if (s->view.state != SEND_BUSY)
        return;
    s->view.state = state;
    s->view.remark = remark;
    s->view.progress = state == SEND_DELIVERED ? 1 : s->view.progress;
}
