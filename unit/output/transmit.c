#include "unit/output/transmit.h"

#include "unit/cli/cli.h"

#define GAP_SECONDS 0.5  /* between pictures */
#define WAKE_SECONDS 0.2 /* of silence, as a card that was asleep swallows its first sound */

/* Silence or the leader tone, in steps, so that the key is renewed. */
static bool lead(const options *o, port *p, ptt *key, double seconds, bool tone, still_error *error)
{
    float samples[LINE_STEP] = {0};
    if (tone)
        vox_tone(o->settings.level_db, samples);
    for (long steps = lround(seconds * STEPS_A_SECOND); steps > 0; steps--)
        if (interrupted() || !ptt_set(key, true, error) || !port_write(p, samples, LINE_STEP, error))
            return false;
    return true;
}

static bool send_one(const options *o, transmission *v, port *p, ptt *key, bool shown, still_error *error)
{
    while (v->done < v->total) {
        float block[LINE_STEP];
        if (interrupted() || !ptt_set(key, true, error) ||
            !port_write(p, block, transmission_read(v, block), error))
            return false;
        if (shown)
            show_progress(o, "sending", (double)v->done / (double)v->total - p->queued_seconds / v->seconds);
    }
    if (shown)
        show_progress(o, NULL, 0);
    return true;
}

static void announce(const options *o, const announcement *a, const outgoing *picture, const port *p)
{
    const transmission *v = &picture->transmission;
    tx_forecast f;
    note(o, "%s: %s, %.1f s, to %s (%s)", a->name, picture->mode, v->seconds, p->name, a->form);
    if (v->sound && tx_forecast_of(v->sound, &f))
        note(o,
             f.poor_s <= v->seconds ? "a good path has it after about %.0f s, a mobile call within %.0f s "
                                      "and a poor path after %.0f s; it can be stopped then"
                                    : "a good path has it after about %.0f s and a mobile call within %.0f "
                                      "s; a poor path would need %.0f s",
             ceil(f.good_s), f.mobile_s, f.poor_s);
}

bool transmit(const options *o, const port_request *request, ptt *key, outgoing *pictures, int count,
              const announcement *announcements, still_error *error)
{
    const keying k = keying_of(o);
    port *p = open_and_tell(request, error);
    if (!p && request->kind == PORT_CARD && !request->name && announcements)
        error_add(error, "; to write the sound to a file, give -o call.wav");
    bool done = p != NULL;
    for (int i = 0; done && i < count; i++) {
        if (announcements)
            announce(o, &announcements[i], &pictures[i], p);
        done = (p->serial ? port_rest(p, SERIAL_PAUSE_SECONDS, error)
                          : lead(o, p, key,
                                 i         ? GAP_SECONDS
                                 : p->live ? fmax(WAKE_SECONDS, k.lead_s)
                                           : 0,
                                 false, error)) &&
               lead(o, p, key, k.vox_s, true, error) &&
               send_one(o, &pictures[i].transmission, p, key, announcements && p->live, error);
    }
    done = done && lead(o, p, key, k.tail_s, false, error);
    if (done && p->glitches)
        warn("%s: the sound ran dry %ld times; the far end may have lost part of the picture", p->name,
             p->glitches);
    if (!done)
        ptt_set(key, false, NULL); /* first, as closing a card that has gone can take long */
    done = port_close(p, done, error) && done;
    return ptt_set(key, false, done ? error : NULL) && done;
}
