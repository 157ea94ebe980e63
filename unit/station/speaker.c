#include "unit/station/speaker.h"

#define AHEAD_SECONDS 0.3 /* more than a card needs to start, less than would make it wait */

void speaker_say(speaker *s, voice *v, const echo *signing, double now)
{
    speaker_hush(s);
    s->voice = *v;
    *v = (voice){0};
    s->busy = true;
    s->signing = s->port->serial ? NULL : signing;

    s->starts_at = now + (s->port->serial ? s->port->queued_seconds + SERIAL_PAUSE_SECONDS
                                          : s->keying.lead_s - s->port->queued_seconds);
    s->tones = lround(s->keying.vox_s / KEYING_TONE_SECONDS);
    s->ends_at = INFINITY;
}

static bool sign(speaker *s, still_error *error)
{
    float samples[ECHO_SIGNATURE];
    for (int i = 0; i < ECHO_SIGNATURE; i++)
        samples[i] = (float)db_to_amplitude(s->level_db) * s->signing->signature[i];
    s->signing = NULL;
    /* The pause lets another make of modem drop the carrier that it thought it heard. */
    return port_write(s->port, samples, ECHO_SIGNATURE, error) && port_rest(s->port, 0.08, error);
}

bool speaker_step(speaker *s, double now, still_error *error)
{
    port *p = s->port;
    /* Writing nothing brings queued_seconds up to date. */
    bool fine = ptt_set(s->key, s->busy, error) && port_write(p, &(float){0}, 0, error);
    while (fine && p->queued_seconds < (p->serial ? AHEAD_SECONDS / 2 : AHEAD_SECONDS)) {
        if (s->voice.done < s->voice.total && now >= s->starts_at) {
            fine = s->tones-- > 0 ? keying_tone(p, s->level_db, error)
                   : s->signing   ? sign(s, error)
                                  : voice_step(&s->voice, p, error);
            s->ends_at = now + p->queued_seconds +
                         s->voice.seconds * (1 - (double)s->voice.done / (double)s->voice.total);
        } else if (p->serial) {
            break;
        } else {
            fine = port_rest(p, 0.05, error);
        }
    }
    if (s->busy && s->voice.done == s->voice.total &&
        now >= s->ends_at + (s->key ? CARD_DELAY_SECONDS + s->keying.tail_s : 0))
        speaker_hush(s);
    return fine;
}

double speaker_progress(const speaker *s, double now)
{
    return s->busy ? clamp(1 - (s->ends_at - now) / s->voice.seconds, 0, 1) : 1;
}

void speaker_hush(speaker *s)
{
    voice_close(&s->voice);
    s->busy = false;
    ptt_set(s->key, false, NULL);
}
