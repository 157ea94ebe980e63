#include "unit/output/transmit.h"

#include "host/coder_thread.h"
#include "station/driver.h"
#include "unit/cli/cli.h"

#define WAKE_SECONDS 0.2 /* of silence, as a card that was asleep swallows its first sound */

#define LEAST_USEFUL_SHARE 0.5

typedef struct {
    const options *o;
    const prepared *all;
    driver driver;
    coder_thread coder;
    const char *remark; /* the latest that was told of */
    bool may_suffice;   /* What has gone so far could be all that a receiver needs. */
} transmitting;

static void tell_forecast(const options *o, const transmission *t)
{
    tx_forecast f;
    if (!t->sound || !tx_forecast_of(t->sound, &f))
        return;
    const char *path = f.usual_path;
    if (f.first_s > t->seconds)
        note(o, "only a good path brings a picture in that time; a %s would need %.0f s", path,
             ceil(f.first_s));
    else if (f.first_s > 0 && o->settings.seconds > 0)
        note(o, "a %s has a picture within about %.0f s", path, ceil(f.first_s));
    else if (f.first_s > 0)
        note(o,
             "a %s has a first picture within about %.0f s, and the usual one within %.0f s; a good "
             "path is quicker, and gets sharper for as long as it listens",
             path, ceil(f.first_s), ceil(f.mobile_s));
    else if (f.poor_s <= t->seconds)
        note(o,
             "a good path has it after about %.0f s, a %s within %.0f s and a poor path after %.0f s; "
             "it can be stopped then",
             ceil(f.good_s), path, ceil(f.mobile_s), ceil(f.poor_s));
    else
        note(o, "a good path has it after about %.0f s and a %s within %.0f s; a poor path would need %.0f s",
             ceil(f.good_s), path, ceil(f.mobile_s), ceil(f.poor_s));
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
    if (!t->all->stream)
        tell_forecast(t->o, &out->transmission);
    const double over_s = t->driver.keying.over_s;
    if (over_s > 0 && out->seconds > over_s && !tx_mode_adapts(out->mode))
        warn("%s cannot be cut into overs, so the key stays down for %.0f s; see that the radio allows that",
             out->mode, out->seconds);
}

static bool set_key(void *user, bool keyed, still_error *error)
{
    return ptt_set(user, keyed, error);
}

/* A radio's sound is listened to only for whether the channel is clear. */
static void decode_nothing(void *user, const heard_block *block, size_t bytes)
{
    (void)user;
    (void)block;
    (void)bytes;
}

static void open_receiver(driver *d, const port_request *out)
{
    port_request in = *out;
    in.sending = false;
    in.line_rate_hz = 0;
    still_error error;
    d->in = port_open(&in, &error);
    d->decoder.write = decode_nothing;
    if (!d->in)
        warn("%s; so it cannot wait for a clear channel", error.text);
}

/* A receiver leaves as soon as it has all, and a sound is longer than that by its spares, its repeats or its
 * tail. */
static bool may_suffice(const transmitting *t, const sending_view *sending)
{
    const double times = fmax(t->o->settings.repeat, 1);
    const bool is_last = sending->place == t->all->batch.count - 1;
    return t->all->stream || !sending->mode ||
           (is_last && (tx_mode_adapts(sending->mode) || sending->progress * times > LEAST_USEFUL_SHARE));
}

static bool step(transmitting *t, still_error *error)
{
    const sending_view sending = station_sending(t->driver.station);
    if (sending.remark && sending.remark != t->remark)
        note(t->o, "%s", sending.remark);
    t->remark = sending.remark;
    t->may_suffice = may_suffice(t, &sending);
    if (t->all->announcements && t->driver.out->live)
        show_progress(t->o, "sending", sending.progress);
    return !interrupted() && driver_step(&t->driver, error) == DRIVER_RUNNING;
}

static bool send_all(transmitting *t, still_error *error)
{
    driver *d = &t->driver;
    const batch *b = &t->all->batch;
    if (!driver_start(d, unrepeatable_seed(), error) ||
        !station_send(d->station, b->outgoing, b->count, error))
        return false;
    driver_status status;
    while ((status = prepared_feed(t->all, d, error)) == DRIVER_RUNNING && step(t, error))
        continue;
    if (t->all->announcements && d->out->live)
        show_progress(t->o, NULL, 0);
    return status == DRIVER_ENDED || (t->all->stream && interrupted());
}

/* Whether anything will go out but the one over that the user has asked for now. */
static bool transmits_by_itself(const batch *b, keying k)
{
    return k.over_s > 0 && (b->count > 1 || b->outgoing->is_automatic || b->outgoing->seconds > k.over_s);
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
    if (p->live)
        t.driver.coder = coder_thread_for_driver(&t.coder);
    if (request->kind == PORT_CARD)
        t.driver.keying.lead_s = fmax(t.driver.keying.lead_s, WAKE_SECONDS);
    if (all->stream && !p->live)
        p->needs_feeding = true; /* with the silence between the pictures */
    if (transmits_by_itself(&all->batch, t.driver.keying))
        open_receiver(&t.driver, request);
    const station_options how = {.sending = {.started = all->announcements ? on_started : NULL, .user = &t}};
    t.driver.station = station_create(&how, error);
    if (t.driver.station)
        station_set_level(t.driver.station, o->settings.level_db);
    const bool sent = t.driver.station && send_all(&t, error);
    driver_stop(&t.driver);
    station_destroy(t.driver.station);
    coder_thread_finish(&t.coder);
    port_close(t.driver.in, false, NULL);
    if (sent && p->glitches)
        warn("%s: the sound ran dry %ld times; the far end may have lost part of the picture", p->name,
             p->glitches);
    const bool was_enough = !sent && p->reader_left && t.may_suffice;
    if (was_enough)
        note(o, "%s: its reader has stopped listening, so the rest was not sent", p->name);
    return (port_close(p, sent, was_enough ? NULL : error) && sent) || was_enough;
}
