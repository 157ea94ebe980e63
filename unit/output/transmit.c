#include "unit/output/transmit.h"

#include "station/driver.h"
#include "unit/cli/cli.h"

#define WAKE_SECONDS 0.2 /* of silence, as a card that was asleep swallows its first sound */

typedef struct {
    const options *o;
    const prepared *all;
    driver driver;
} transmitting;

static void tell_forecast(const options *o, const transmission *t)
{
    tx_forecast f;
    if (!t->sound || !tx_forecast_of(t->sound, &f))
        return;
    if (f.poor_s <= t->seconds)
        note(o,
             "a good path has it after about %.0f s, a mobile call within %.0f s and a poor path after %.0f "
             "s; "
             "it can be stopped then",
             ceil(f.good_s), f.mobile_s, f.poor_s);
    else
        note(o,
             "a good path has it after about %.0f s and a mobile call within %.0f s; a poor path would need "
             "%.0f s",
             ceil(f.good_s), f.mobile_s, f.poor_s);
}

static void on_started(void *user, int place, const outgoing *out)
{
    const transmitting *t = user;
    const announcement *a = &t->all->announcements[place];
    const char *privately = out->item.form == ITEM_SEALED ? ", in private" : "";
    const char *to = t->driver.out->name;
    show_progress(t->o, NULL, 0);
    if (out->count == 1) {
        note(t->o, "%s: %s%s, %.1f s, to %s (%s)", a->name, out->mode, privately, out->seconds, to, a->form);
    } else {
        for (int i = 0; i < out->count; i++)
            note(t->o, "%d of %d: %s (%s)", i + 1, out->count, a[i].name, a[i].form);
        note(t->o, "all in one sound: %s%s, %.1f s, to %s", out->mode, privately, out->seconds, to);
    }
    tell_forecast(t->o, &out->transmission);
}

static bool set_key(void *user, bool keyed, still_error *error)
{
    return ptt_set(user, keyed, error);
}

static bool send_all(transmitting *t, still_error *error)
{
    driver *d = &t->driver;
    const bool shows_progress = t->all->announcements && d->out->live;
    const batch *b = &t->all->batch;
    bool fine =
        driver_start(d, unrepeatable_seed(), error) && station_send(d->station, b->outgoing, b->count, error);
    while (fine && station_is_sending(d->station)) {
        if (shows_progress)
            show_progress(t->o, "sending", station_sending(d->station).progress);
        fine = !interrupted() && driver_step(d, error) == DRIVER_RUNNING;
    }
    if (shows_progress)
        show_progress(t->o, NULL, 0);
    return fine;
}

bool transmit(const options *o, const port_request *request, ptt *key, const prepared *all,
              still_error *error)
{
    port_request at_modems_rate = *request;
    at_modems_rate.line_rate_hz = all->batch.outgoing[0].transmission.rate_hz;
    port *p = open_and_tell(&at_modems_rate, error);
    if (!p) {
        if (request->kind == PORT_CARD && !request->name && all->announcements)
            error_add(error, "; to write the sound to a file, give -o call.wav");
        return false;
    }
    transmitting t = {
        .o = o,
        .all = all,
        .driver = {.out = p, .keying = keying_of(o), .key = {.set = set_key, .user = key}},
    };
    if (request->kind == PORT_CARD)
        t.driver.keying.lead_s = fmax(t.driver.keying.lead_s, WAKE_SECONDS);
    const station_options how = {.sending = {.started = all->announcements ? on_started : NULL, .user = &t}};
    t.driver.station = station_create(&how, error);
    if (t.driver.station)
        station_set_level(t.driver.station, o->settings.level_db);
    const bool sent = t.driver.station && send_all(&t, error);
    driver_stop(&t.driver);
    station_destroy(t.driver.station);
    if (sent && p->glitches)
        warn("%s: the sound ran dry %ld times; the far end may have lost part of the picture", p->name,
             p->glitches);
    return port_close(p, sent, error) && sent;
}
