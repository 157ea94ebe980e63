#include "unit/station/sender.h"

bool parcel_make(parcel *p, const still_picture *picture, const still_tx_options *how, int baud,
                 still_error *error)
{
    *p = (parcel){.picture = picture_copy(picture, error), .mode = how->mode, .level_db = how->level_db};
    if (p->picture && voice_open(&p->voice, picture, how, baud, error))
        return true;
    parcel_drop(p);
    return false;
}

void parcel_drop(parcel *p)
{
    still_picture_destroy(p->picture);
    voice_close(&p->voice);
    *p = (parcel){0};
}

void sender_start(sender *s, parcel *p, double now)
{
    s->parcel = *p;
    *p = (parcel){0};
    s->view = (sending_view){.state = SEND_BUSY, .mode = s->parcel.mode};
    echo_begin(&s->echo, s->parcel.picture, now);
    speaker_say(&s->speaker, &s->parcel.voice, &s->echo, s->parcel.level_db, now);
}

bool sender_step(sender *s, double now, still_error *error)
{
    if (!speaker_step(&s->speaker, now, error))
        return false;
    if (s->view.state != SEND_BUSY)
        return true;
    echo_extend(&s->echo, now);
    s->view.progress = speaker_progress(&s->speaker, now);
    if (!s->speaker.busy)
        sender_stop(s, SEND_SENT, NULL);
    return true;
}

void sender_stop(sender *s, send_state state, const char *remark)
{
    speaker_hush(&s->speaker);
    parcel_drop(&s->parcel);
    if (s->view.state != SEND_BUSY)
        return;
    s->view.state = state;
    s->view.remark = remark;
}
