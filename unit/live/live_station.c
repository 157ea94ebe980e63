#include "unit/live/live_station.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/port/cards.h"
#include "host/port/port_receiver.h"
#include "host/port/ptt.h"
#include "station/json.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/live/decoder_thread.h"
#include "unit/output/monitor_output.h"

#define RETRY_SECONDS 2.0
#define AHEAD_SECONDS 0.3 /* more than a card needs to start, less than would make it wait */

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
    pthread_t thread;
    atomic_bool closing, keyed;
    /* The thread's own: */
    port *out, *in;
    ptt *key;
    decoder_thread *decoder;
    long glitches;
    bool ended; /* the line, as a call does, with nothing wrong */
    double tried_at, opened_at;
    pthread_mutex_t lock; /* over what follows */
    live_view view;
    card_choice cards;
    bool reconnect;
};

static station *lock(live_station *s)
{
    pthread_mutex_lock(&s->lock);
    return &s->view.station;
}

static void unlock(live_station *s)
{
    pthread_mutex_unlock(&s->lock);
}

static void pass_on(live_station *s, const still_report *report)
{
    if (report->final)
        s->keep(s->user, report);
    monitor_output_show(s->monitor, report->picture);
}

static void on_report(void *user, const still_report *report)
{
    const bool far_ends = station_report(lock(user), report);
    unlock(user);
    if (far_ends)
        pass_on(user, report);
}

static void on_asked(void *user, const ack *reply)
{
    sender_take_question(&lock(user)->sender, reply);
    unlock(user);
}

static void on_answered(void *user, const ack *heard)
{
    sender_take_answer(&lock(user)->sender, heard);
    unlock(user);
}

static void on_caught_up(void *user, receiver *r)
{
    station *st = lock(user);
    if (r->sound)
        st->scope = rx_channels_sink(r->sound)->scope;
    unlock(user);
}

static void open_cards(live_station *s, const card_choice *cards, still_error *error)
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
    s->out = port_open(&(port_request){PORT_CARD, *cards->output ? cards->output : NULL, true, s->o->rate_hz},
                       error);
    if (s->out)
        s->in = port_open(
            &(port_request){PORT_CARD, *cards->input ? cards->input : NULL, false, s->o->rate_hz}, error);
}

static bool open_ports(live_station *s, const card_choice *cards, still_error *error)
{
    const options *o = s->o;
    if (o->ptt && !s->key && !(s->key = ptt_open(o->ptt, error)))
        return false;
    if (s->line.in) {
        s->out = wire_end(s->line.out, true);
        s->in = wire_end(s->line.in, false);
    } else if (s->line.agent) {
        s->in = s->out = port_open(&(port_request){PORT_SIP, .agent = s->line.agent}, error);
    } else if (o->serial) {
        s->in = s->out = open_and_tell(&(port_request){PORT_SERIAL, o->serial, .rate_hz = o->baud,
                                                       .eight_bits = o->data_bits == EIGHT_BITS},
                                       error);
    } else if (cards_begin(error)) {
        open_cards(s, cards, error);
        cards_end();
    }
    s->glitches = 0;
    s->opened_at = monotonic_seconds();
    receiver r = {0};
    return s->in &&
           receiver_open(&r, s->in->serial ? 0 : s->in->channels, LINE_RATE_HZ,
                         (rx_sink){.handler = on_report, .user = s, .acks = {on_asked, on_answered, s}},
                         error) &&
           (s->decoder = decoder_thread_start(r, on_caught_up, s, error));
}

/* `why` is NULL if nothing went wrong. */
static void close_ports(live_station *s, const still_error *why)
{
    ptt_set(s->key, false, NULL);
    s->keyed = false;
    decoder_thread_finish(s->decoder);
    s->decoder = NULL;
    station_disconnect(lock(s));
    const bool news = why && !*s->view.trouble.text;
    s->view.connected = false;
    s->view.trouble = why ? *why : (still_error){""};
    unlock(s);
    /* Opening the key's port keys it for a moment, so it stays open. */
    if (s->closing) {
        ptt_close(s->key);
        s->key = NULL;
    }
    if (s->in != s->out)
        port_close(s->in, false, NULL);
    port_close(s->out, false, NULL);
    s->in = s->out = NULL;
    if (news)
        warn("%s; trying again every %.0f s", why->text, RETRY_SECONDS);
}

static void connect_line(live_station *s, const card_choice *cards)
{
    still_error error;
    const bool opened = open_ports(s, cards, &error);
    s->tried_at = monotonic_seconds();
    if (!opened) {
        close_ports(s, &error);
        return;
    }
    station_connect(lock(s), chosen_baud(s->o), keying_of(s->o), unrepeatable_seed());
    s->view.connected = !s->reconnect;
    s->view.trouble.text[0] = 0;
    /* A number, or a part of a name, may come to mean another card once this one is lost. */
    if (*cards->output && !s->reconnect)
        snprintf(s->cards.output, sizeof s->cards.output, "%s", s->out->name);
    if (*cards->input && !s->reconnect)
        snprintf(s->cards.input, sizeof s->cards.input, "%s", s->in->name);
    snprintf(s->view.output, sizeof s->view.output, "%s", s->out->name);
    snprintf(s->view.input, sizeof s->view.input, "%s", s->in->name);
    unlock(s);
    if (!s->line.in && !s->line.agent)
        note(s->o, "listening on %s", s->in->name);
}

static bool speak(live_station *s, still_error *error)
{
    float block[TRANSMITTER_BLOCK] = {0};
    if (!port_write(s->out, block, 0, error)) /* which brings queued_seconds up to date */
        return false;
    station *st = lock(s);
    bool fine = station_step(st, s->out->queued_seconds, error);
    const bool on_air = station_is_on_air(st);
    unlock(s);
    fine = fine && ptt_set(s->key, on_air, error);
    s->keyed = on_air && s->key;
    for (size_t count = 1; fine && count;) {
        count = station_speak(lock(s), s->out->serial ? AHEAD_SECONDS / 2 : AHEAD_SECONDS, block);
        unlock(s);
        fine = port_write(s->out, block, count, error);
    }
    return fine;
}

static bool hear(live_station *s, still_error *error)
{
    if (decoder_thread_lag(s->decoder) >= MOST_LAG_SECONDS) {
        sleep_seconds(0.01);
        return true;
    }
    float frames[RECEIVER_BLOCK * PORT_MOST_CHANNELS];
    const long got = port_read(s->in, frames, RECEIVER_BLOCK, error);
    s->ended = got == PORT_ENDED;
    if (got < 0)
        return false;
    station *st = lock(s);
    if (s->in->serial)
        st->now = monotonic_seconds() - s->opened_at;
    else
        station_hear(st, frames, (size_t)got, s->in->channels, s->in->peak, (long)s->in->clipped);
    st->overrun_at = s->in->glitches + s->out->glitches > s->glitches ? st->now : st->overrun_at;
    const double now = st->now;
    unlock(s);
    s->in->peak = 0;
    s->in->clipped = 0;
    s->glitches = s->in->glitches + s->out->glitches;
    if (got || s->in->serial)
        decoder_thread_write(s->decoder, frames, (size_t)got,
                             s->in->serial ? 1 : (size_t)s->in->channels * sizeof(float), now);
    return true;
}

static void *run(void *user)
{
    live_station *s = user;
    while (!s->closing) {
        still_error error;
        lock(s);
        const bool reconnect = s->reconnect;
        const card_choice cards = s->cards;
        s->reconnect = false;
        unlock(s);
        if (reconnect)
            close_ports(s, NULL);
        if (!s->in && (s->line.agent ? sip_agent_status(s->line.agent).state == SIP_CONNECTED
                                     : reconnect || monotonic_seconds() - s->tried_at > RETRY_SECONDS))
            connect_line(s, &cards);
        if (!s->in || (s->line.in && decoder_thread_lag(s->decoder) > WIRE_LAG_SECONDS))
            sleep_seconds(0.02);
        else if (!speak(s, &error) || !hear(s, &error))
            close_ports(s, s->ended ? NULL : &error);
    }
    close_ports(s, NULL);
    return NULL;
}

live_station *live_station_open(const options *o, given_line line, still_rx_handler *keep, void *user,
                                still_error *error)
{
    live_station *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    *s = (live_station){o,
                        keep,
                        user,
                        line,
                        .tried_at = -INFINITY,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .cards = cards_chosen(o)};
    s->view.serial = o->serial != NULL;
    station_disconnect(&s->view.station);
    live_station_set_level(s, o->settings.level_db);
    if ((!o->monitor || (s->monitor = monitor_output_open(o, true, error))) &&
        (pthread_create(&s->thread, NULL, run, s) == 0 || FAIL(error, "cannot start a thread")))
        return s;
    monitor_output_close(s->monitor);
    free(s);
    return NULL;
}

card_choice cards_chosen(const options *o)
{
    card_choice cards = {"", ""};
    snprintf(cards.output, sizeof cards.output, "%s", o->device ? o->device : "");
    snprintf(cards.input, sizeof cards.input, "%s", o->input_device ? o->input_device : cards.output);
    return cards;
}

bool live_station_reconnect(live_station *s, const card_choice *cards, still_error *error)
{
    if (s->line.agent)
        return FAIL(error, "a call has no sound card");
    const bool idle = lock(s)->sender.view.state != SEND_BUSY;
    if (idle) {
        s->cards = *cards;
        s->reconnect = true;
        s->view.connected = false;
    }
    unlock(s);
    return idle || FAIL(error, "the sound card cannot be changed while a picture is being sent");
}

void live_station_set_level(live_station *s, double level_db)
{
    lock(s)->sender.transmitter.level_db = level_db;
    unlock(s);
}

bool live_station_send(live_station *s, outgoing *picture, still_error *error)
{
    station *st = lock(s);
    st->sender.digital = s->line.agent != NULL;
    const bool taken =
        (s->view.connected || FAIL(error, "there is no %s to send on", s->line.agent ? "call" : "line")) &&
        station_send(st, picture, error);
    unlock(s);
    return taken;
}

void live_station_cancel(live_station *s)
{
    station_cancel(lock(s));
    unlock(s);
    for (int waits = 0; s->keyed && waits < 100; waits++) /* so that the radio is off when this returns */
        sleep_seconds(0.01);
}

void live_station_show(live_station *s, const still_report *report)
{
    station_show(lock(s), report);
    unlock(s);
    pass_on(s, report);
}

const live_view *live_station_look(live_station *s)
{
    lock(s);
    return &s->view;
}

void live_station_look_away(live_station *s)
{
    unlock(s);
}

void live_station_close(live_station *s)
{
    if (!s)
        return;
    s->closing = true;
    pthread_join(s->thread, NULL);
    monitor_output_close(s->monitor);
    station_clear(&s->view.station);
    buffer_free(&s->view.cards);
    free(s);
}
