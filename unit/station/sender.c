#include "unit/station/sender.h"

#define ANSWER_SECONDS 5.0     /* the longest answer, the queues at both ends, and a satellite hop */
#define ANY_ANSWER_SECONDS 6.5 /* the same for the longest answer in `any` */
#define SETTLE_SECONDS 0.1     /* for the receivers of the other channels to have their say */

bool parcel_make(parcel *p, const still_picture *picture, const still_tx_options *how, int baud,
                 still_error *error)
{
    *p = (parcel){.picture = picture_copy(picture, error), .mode = how->mode};
    const bool made = p->picture && (strcmp(how->mode, CALL_MODE) == 0
                                         ? (p->call = call_create(picture, how, baud, error)) != NULL
                                         : voice_open(&p->voice, picture, how, baud, error));
    p->seconds = p->call ? p->call->least_seconds : p->voice.seconds;
    if (!made)
        parcel_drop(p);
    return made;
}

void parcel_drop(parcel *p)
{
    still_picture_destroy(p->picture);
    voice_close(&p->voice);
    call_destroy(p->call);
    *p = (parcel){0};
}

void sender_start(sender *s, parcel *p)
{
    s->parcel = *p;
    *p = (parcel){0};
    s->view = (sending_view){.state = SEND_BUSY, .mode = s->parcel.mode};
    s->turn = TURN_DUE;
    s->opened = s->has_heard = false;
    s->called |= s->parcel.call != NULL;
    s->call_id = s->parcel.call ? s->parcel.call->id : s->call_id;
}

static int baud_of(const sender *s)
{
    return s->speaker.port->serial ? s->speaker.port->rate_hz : 0;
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
    call *c = s->parcel.call;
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
        if (!s->parcel.call)
            return true;
        if (!voice_of_speech(&s->parcel.voice, &speech, baud_of(s), s->speaker.level_db, error))
            return false;
    }
    if (!s->opened)
        echo_begin(&s->echo, s->parcel.picture,
                   s->now + fmax(s->speaker.keying.lead_s + s->speaker.keying.vox_s - 0.5, 0));
    speaker_say(&s->speaker, &s->parcel.voice, s->opened ? NULL : &s->echo, s->now);
    s->opened = true;
    s->turn = TURN_SPEAKING;
    return true;
}

static bool give_answer(sender *s, still_error *error)
{
    call_speech speech;
    voice v;
    call_answer(&s->owed, baud_of(s), &speech);
    s->owes = false;
    if (!voice_of_speech(&v, &speech, baud_of(s), s->speaker.level_db, error))
        return false;
    speaker_say(&s->speaker, &v, NULL, s->now);
    return true;
}

static void follow_speaker(sender *s)
{
    const call *c = s->parcel.call;
    const double said = speaker_progress(&s->speaker, s->now);
    echo_extend(&s->echo, s->now);
    s->view.progress = c ? c->progress_before + said * (c->progress_after - c->progress_before) : said;
    if (s->speaker.busy)
        return;
    if (!c || c->state != CALL_ASKING) {
        sender_stop(s, SEND_SENT, s->view.remark);
        return;
    }
    /* Two units that spoke at once on two wires wait for different times, and do not do it again. */
    const double serial_s = baud_of(s) ? carriage_of(NULL, 0, baud_of(s)).seconds : 0;
    s->wait_until = s->now + (c->in_any ? ANY_ANSWER_SECONDS : ANSWER_SECONDS) + serial_s +
                    s->speaker.keying.lead_s + s->speaker.keying.vox_s +
                    (c->id >> 4 * ((c->turn + c->silences) % 4) & 15) / 5.0;
    s->turn = TURN_WAITING;
}

bool sender_step(sender *s, double now, still_error *error)
{
    s->now = now;
    if (!speaker_step(&s->speaker, now, error))
        return false;
    if (s->turn == TURN_SPEAKING && s->has_heard && call_is_confirmed(s->parcel.call, &s->heard))
        confirm(s);
    if (s->turn == TURN_SPEAKING)
        follow_speaker(s);
    if (s->turn == TURN_WAITING && (s->has_heard || now > s->wait_until))
        s->turn = TURN_DUE;
    if (s->speaker.busy)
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

static void on_asked(void *user, const answer *reply)
{
    sender *s = user;
    if ((s->called && reply->id == s->call_id) ||
        (s->owes && (s->owed.in_any || s->owed.turn == reply->turn) && worth(&s->owed) > worth(reply)))
        return;
    s->owed = *reply;
    s->owed_at = s->now;
    s->owes = !reply->early || !s->speaker.key; /* a radio is not keyed over another */
}

static void on_answered(void *user, const answer *heard)
{
    sender *s = user;
    const bool outdated = heard->in_any && !heard->verified && s->turn == TURN_SPEAKING;
    if (!s->parcel.call || !call_awaits(s->parcel.call, heard) || outdated)
        return;
    s->heard = *heard;
    s->has_heard = true;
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
        speaker_hush(&s->speaker);
    parcel_drop(&s->parcel);
    s->turn = TURN_NONE;
    s->owes &= state != SEND_FAILED;
    if (s->view.state != SEND_BUSY)
        return;
    s->view.state = state;
    s->view.remark = remark;
    s->view.progress = state == SEND_DELIVERED ? 1 : s->view.progress;
}
