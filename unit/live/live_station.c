#include "unit/live/live_station.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/coder_thread.h"
#include "host/port/cards.h"
#include "host/port/ptt.h"
#include "host/thread.h"
#include "rx/report.h"
#include "station/driver.h"
#include "station/json.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/live/decoder_thread.h"
#include "unit/output/monitor_output.h"
#include "unit/output/stamp.h"

#define RETRY_SECONDS 2.0
#define POLL_SECONDS 0.02
#define MOST_LAG_SECONDS 2.0 /* of the decoder, after which sound waits in the port */
/* The simulated line can stand still for a decoder that is behind, so that a busy machine makes no answer
 * late. */
#define WIRE_LAG_SECONDS 0.25

struct live_station {
    const options *o;
    still_rx_handler *keep;
    void *user;
    given_line line;
    monitor_output *monitor;
    station *station;
    thread *thread;
    atomic_bool closing, keyed;
    /* The thread's own: */
    driver driver;
    ptt *key;
    decoder_thread *decoder;
    coder_thread coder;
    double tried_at;
    mutex *decoding_lock;
    mutex *lock; /* over the station, and over what follows */
    live_view view;
    card_choice cards;
    bool reconnect;
};

static void lock(void *user)
{
    mutex_lock(((live_station *)user)->lock);
}

static void unlock(void *user)
{
    mutex_unlock(((live_station *)user)->lock);
}

static void lock_decoding(void *user)
{
    mutex_lock(((live_station *)user)->decoding_lock);
}

static void unlock_decoding(void *user)
{
    mutex_unlock(((live_station *)user)->decoding_lock);
}

static void on_report(void *user, const still_report *report)
{
    live_station *s = user;
    if (report_is_to_keep(report)) {
        const still_report copy = stamped(s->o, report);
        s->keep(s->user, &copy);
    }
    monitor_output_show(s->monitor, report->picture);
}

static bool set_key(void *user, bool keyed, still_error *error)
{
    live_station *s = user;
    const bool done = ptt_set(s->key, keyed, error);
    s->keyed = keyed && s->key;
    return done;
}

static void list_cards(live_station *s)
{
    buffer list = {0};
    card_info card;
    for (int number = 0; cards_describe(number, &card); number++) {
        json_open(&list, NULL, '{');
        json_card(&list, number, &card);
        json_close(&list, '}');
    }
    lock(s);
    buffer_free(&s->view.cards);
    s->view.cards = list;
    unlock(s);
}

static port *open_card(const live_station *s, const char *name, bool sending, still_error *error)
{
    const port_request request = {
        .kind = PORT_CARD, .name = *name ? name : NULL, .sending = sending, .rate_hz = s->o->rate_hz};
    return open_and_tell(&request, error);
}

static bool open_ports(live_station *s, const card_choice *cards, still_error *error)
{
    const options *o = s->o;
    driver *d = &s->driver;
    if (s->line.in) {
        d->out = wire_end(s->line.out, true);
        d->in = wire_end(s->line.in, false);
    } else if (s->line.agent) {
        d->in = d->out = port_open(&(port_request){.kind = PORT_SIP, .agent = s->line.agent}, error);
    } else if (o->serial) {
        const port_request request = {.kind = PORT_SERIAL,
                                      .name = o->serial,
                                      .rate_hz = o->baud,
                                      .eight_bits = o->data_bits == EIGHT_BITS};
        d->in = d->out = open_and_tell(&request, error);
    } else if (cards_begin(error)) {
        list_cards(s);
        d->out = open_card(s, cards->output, true, error);
        d->in = d->out ? open_card(s, cards->input, false, error) : NULL;
        cards_end();
    }
    return d->in != NULL;
}

static bool start_driver(live_station *s, const card_choice *cards, still_error *error)
{
    if (s->o->ptt && !s->key)
        s->key = ptt_open(s->o->ptt, console_descriptor(CONSOLE_ERROR), error);
    if (s->o->ptt && !s->key)
        return false;
    s->decoder = decoder_thread_start(s->station, error);
    s->driver = (driver){
        .station = s->station,
        .keying = keying_of(s->o),
        .key = {.set = set_key, .user = s},
        .coder = coder_thread_for_driver(&s->coder),
        .decoder = {.write = decoder_thread_write, .user = s->decoder},
    };
    return s->decoder && open_ports(s, cards, error) && driver_start(&s->driver, unrepeatable_seed(), error);
}

/* `why` is NULL if nothing went wrong. */
static void disconnect_line(live_station *s, const still_error *why)
{
    driver *d = &s->driver;
    set_key(s, false, NULL); /* first, as the decoder may take seconds to catch up */
    decoder_thread_finish(s->decoder);
    s->decoder = NULL;
    driver_stop(d);
    coder_thread_finish(&s->coder);
    lock(s);
    const bool is_news = why && !*s->view.trouble.text;
    s->view.connected = false;
    s->view.trouble = why ? *why : (still_error){0};
    unlock(s);
    /* Opening the key's port keys it for a moment, so it stays open until the end. */
    if (s->closing) {
        ptt_close(s->key);
        s->key = NULL;
    }
    if (d->in != d->out)
        port_close(d->in, false, NULL);
    port_close(d->out, false, NULL);
    *d = (driver){0};
    if (is_news)
        warn("%s; trying again every %.0f s", why->text, RETRY_SECONDS);
}

static void connect_line(live_station *s, const card_choice *cards)
{
    still_error error;
    const bool started = start_driver(s, cards, &error);
    s->tried_at = monotonic_seconds();
    if (!started) {
        disconnect_line(s, &error);
        return;
    }
    const char *output_name = s->driver.out->name;
    const char *input_name = s->driver.in->name;
    lock(s);
    s->view.connected = !s->reconnect;
    s->view.trouble.text[0] = 0;
    /* A number, or a part of a name, may come to mean another card once this one is lost. */
    if (*cards->output && !s->reconnect)
        snprintf(s->cards.output, sizeof s->cards.output, "%s", output_name);
    if (*cards->input && !s->reconnect)
        snprintf(s->cards.input, sizeof s->cards.input, "%s", input_name);
    snprintf(s->view.output, sizeof s->view.output, "%s", output_name);
    snprintf(s->view.input, sizeof s->view.input, "%s", input_name);
    unlock(s);
    if (!s->line.in && !s->line.agent)
        note(s->o, "listening on %s", input_name);
}

static bool is_time_to_connect(live_station *s, bool asked)
{
    if (s->line.agent)
        return sip_agent_status(s->line.agent).state == SIP_CONNECTED;
    return asked || monotonic_seconds() - s->tried_at > RETRY_SECONDS;
}

static driver_status step(live_station *s, still_error *error)
{
    const double lag_s = decoder_thread_lag(s->decoder);
    if (s->line.in && lag_s > WIRE_LAG_SECONDS) {
        sleep_seconds(POLL_SECONDS);
        return DRIVER_RUNNING;
    }
    if (lag_s < MOST_LAG_SECONDS)
        return driver_step(&s->driver, error);
    sleep_seconds(POLL_SECONDS);
    return driver_write(&s->driver, error) ? DRIVER_RUNNING : DRIVER_FAILED;
}

static void run(void *user)
{
    live_station *s = user;
    while (!s->closing) {
        lock(s);
        const bool reconnect = s->reconnect;
        const card_choice cards = s->cards;
        s->reconnect = false;
        unlock(s);
        if (reconnect)
            disconnect_line(s, NULL);
        if (!s->driver.in && is_time_to_connect(s, reconnect))
            connect_line(s, &cards);
        if (!s->driver.in) {
            sleep_seconds(POLL_SECONDS);
            continue;
        }
        still_error error;
        const driver_status status = step(s, &error);
        if (status != DRIVER_RUNNING)
            disconnect_line(s, status == DRIVER_FAILED ? &error : NULL);
    }
    disconnect_line(s, NULL);
}

static bool start(live_station *s, still_error *error)
{
    const station_options how = {
        .arriving = on_report,
        .user = s,
        .lock = {.take = lock, .release = unlock, .user = s},
        .decoding_lock = {.take = lock_decoding, .release = unlock_decoding, .user = s},
        .clock = utc_seconds,
        .never_answers = s->o->listen_only,
        .fills_display = true,
    };
    s->station = station_create(&how, error);
    if (!s->station)
        return false;
    station_set_level(s->station, s->o->settings.level_db);
    if (!station_set_passphrase(s->station, s->o->settings.passphrase, error))
        return false;
    if (s->o->monitor)
        s->monitor = monitor_output_open(s->o, true, error);
    if (s->o->monitor && !s->monitor)
        return false;
    s->thread = thread_start(run, s, error);
    return s->thread != NULL;
}

live_station *live_station_open(const options *o, given_line line, still_rx_handler *keep, void *user,
                                still_error *error)
{
    live_station *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    *s = (live_station){
        .o = o,
        .keep = keep,
        .user = user,
        .line = line,
        .tried_at = -INFINITY,
        .decoding_lock = mutex_create(error),
        .lock = mutex_create(error),
        .view = {.serial = o->serial != NULL},
        .cards = cards_chosen(o),
    };
    if (s->decoding_lock && s->lock && start(s, error))
        return s;
    live_station_close(s);
    return NULL;
}

card_choice cards_chosen(const options *o)
{
    card_choice cards = {.output = "", .input = ""};
    snprintf(cards.output, sizeof cards.output, "%s", o->device ? o->device : "");
    snprintf(cards.input, sizeof cards.input, "%s", o->input_device ? o->input_device : cards.output);
    return cards;
}

bool live_station_reconnect(live_station *s, const card_choice *cards, still_error *error)
{
    if (s->line.agent)
        return FAIL(error, "a call has no sound card");
    const bool idle = station_look(s->station)->sending.state != SEND_BUSY;
    if (idle) {
        s->cards = *cards;
        s->reconnect = true;
        s->view.connected = false;
    }
    station_look_away(s->station);
    return idle || FAIL(error, "the sound card cannot be changed while a picture is being sent");
}

station *live_station_core(live_station *s)
{
    return s->station;
}

bool live_station_send(live_station *s, outgoing *all, int count, still_error *error)
{
    lock(s);
    const bool connected = s->view.connected;
    unlock(s);
    if (!connected)
        return FAIL(error, "there is no %s to send on", s->line.agent ? "call" : "line");
    if (station_is_sending(s->station))
        return FAIL(error, ALREADY_SENDING);
    return station_send(s->station, all, count, error);
}

void live_station_cancel(live_station *s)
{
    station_cancel(s->station);
    for (int waits = 0; s->keyed && waits < 100; waits++) /* so that the radio is off when this returns */
        sleep_seconds(0.01);
}

void live_station_take(live_station *s, const still_report *report)
{
    on_report(s, report);
}

const live_view *live_station_look(live_station *s)
{
    s->view.station = station_look(s->station);
    return &s->view;
}

void live_station_look_away(live_station *s)
{
    station_look_away(s->station);
}

void live_station_stop(live_station *s)
{
    s->closing = true;
    thread_join(s->thread);
    s->thread = NULL;
}

void live_station_close(live_station *s)
{
    if (!s)
        return;
    live_station_stop(s);
    monitor_output_close(s->monitor);
    station_destroy(s->station);
    buffer_free(&s->view.cards);
    mutex_destroy(s->lock);
    mutex_destroy(s->decoding_lock);
    free(s);
}
