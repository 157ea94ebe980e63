#include "unit/station/station.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "unit/cli.h"
#include "unit/ear.h"
#include "unit/json.h"
#include "unit/screen.h"

#define RETRY_SECONDS 2.0

struct station {
    const options *o;
    gallery *gallery;
    wire *wire_out, *wire_in;
    screen *screen;
    pthread_t thread;
    atomic_bool closing;
    /* The thread's own: */
    port *out, *in;
    ear ear;
    sender sender;
    long glitches;
    double tried_at;
    pthread_mutex_t lock; /* over what follows */
    station_view view;
    card_choice cards;
    double level_db;
    parcel waiting;
    bool reconnect, cancel;
};

void station_show(void *user, const still_report *report)
{
    station *s = user;
    if (report->final)
        gallery_add(s->gallery, report);
    screen_show(s->screen, report->picture);
    pthread_mutex_lock(&s->lock);
    picture_keep(&s->view.incoming, report->picture, NULL);
    s->view.report = *report;
    s->view.report.picture = s->view.incoming;
    s->view.incoming_version++;
    pthread_mutex_unlock(&s->lock);
}

static void on_report(void *user, const still_report *report)
{
    station *s = user;
    if (echo_is_own(&s->sender.echo, report))
        return;
    if (!report->final)
        sender_be_patient(&s->sender);
    station_show(s, report);
}

static void list_cards(station *s)
{
    buffer cards = {0};
    card_info card;
    for (int number = 0; cards_describe(number, &card); number++) {
        json_open(&cards, NULL, '{');
        json_card(&cards, number, &card);
        json_close(&cards, '}');
    }
    pthread_mutex_lock(&s->lock);
    buffer_free(&s->view.cards);
    s->view.cards = cards;
    pthread_mutex_unlock(&s->lock);
}

static bool open_ports(station *s, const card_choice *cards, still_error *error)
{
    const options *o = s->o;
    if (o->ptt && !s->sender.speaker.key && !(s->sender.speaker.key = ptt_open(o->ptt, error)))
        return false;
    if (s->wire_in) {
        s->out = wire_end(s->wire_out, true);
        s->in = wire_end(s->wire_in, false);
    } else if (o->serial) {
        s->in = s->out =
            port_open(&(port_request){.kind = PORT_SERIAL, .name = o->serial, .rate_hz = o->baud}, error);
    } else if (cards_begin(error)) {
        list_cards(s);
        port_request request = {.kind = PORT_CARD,
                                .name = *cards->output ? cards->output : NULL,
                                .sending = true,
                                .rate_hz = o->rate_hz};
        s->out = port_open(&request, error);
        request.name = *cards->input ? cards->input : NULL;
        request.sending = false;
        s->in = s->out ? port_open(&request, error) : NULL;
        cards_end();
    }
    s->sender.speaker.port = s->out;
    s->glitches = 0;
    if (!s->in || !ear_open(&s->ear, s->in, on_report, s, error))
        return false;
    ear_talk(&s->ear, sender_talk(&s->sender));
    return true;
}

/* `why` is NULL if nothing went wrong. */
static void close_ports(station *s, const still_error *why)
{
    ear_finish(&s->ear);
    ear_close(&s->ear);
    sender_stop(&s->sender, SEND_FAILED, "the line was lost");
    echo_forget(&s->sender.echo);
    /* Opening the key's port keys it for a moment, so it stays open unless it is what has failed. */
    if (s->closing || !ptt_works(s->sender.speaker.key)) {
        ptt_close(s->sender.speaker.key);
        s->sender.speaker.key = NULL;
    }
    if (s->in != s->out)
        port_close(s->in, false, NULL);
    port_close(s->out, false, NULL);
    s->in = s->out = NULL;
    pthread_mutex_lock(&s->lock);
    const bool news = why && !*s->view.trouble.text;
    s->view.connected = false;
    s->view.level = 0;
    s->view.trouble = why ? *why : (still_error){""};
    s->view.sending = s->sender.view;
    if (s->waiting.picture)
        s->view.sending = (sending_view){.state = SEND_FAILED, .remark = "the line was lost"};
    parcel_drop(&s->waiting);
    pthread_mutex_unlock(&s->lock);
    if (news)
        warn("%s; trying again every %.0f s", why->text, RETRY_SECONDS);
}

static void connect_line(station *s)
{
    still_error error;
    pthread_mutex_lock(&s->lock);
    const card_choice cards = s->cards;
    pthread_mutex_unlock(&s->lock);
    const bool opened = open_ports(s, &cards, &error);
    s->tried_at = monotonic_seconds();
    if (!opened) {
        close_ports(s, &error);
        return;
    }
    pthread_mutex_lock(&s->lock);
    s->view.connected = !s->reconnect;
    s->view.trouble.text[0] = 0;
    snprintf(s->view.output, sizeof s->view.output, "%s", s->out->name);
    snprintf(s->view.input, sizeof s->view.input, "%s", s->in->name);
    pthread_mutex_unlock(&s->lock);
    if (!s->wire_in)
        note(s->o, "listening on %s", s->in->name);
}

static void take_orders(station *s)
{
    pthread_mutex_lock(&s->lock);
    const bool reconnect = s->reconnect;
    if (s->waiting.picture && s->out)
        sender_start(&s->sender, &s->waiting);
    s->sender.speaker.level_db = s->level_db;
    if (s->cancel)
        sender_stop(&s->sender, SEND_CANCELLED, NULL);
    if (s->cancel && !s->waiting.picture)
        s->view.sending = s->sender.view;
    s->reconnect = s->cancel = false;
    pthread_mutex_unlock(&s->lock);
    if (reconnect) {
        close_ports(s, NULL);
        s->tried_at = -RETRY_SECONDS;
    }
}

static void publish(station *s, const float *samples, size_t count)
{
    station_view *v = &s->view;
    pthread_mutex_lock(&s->lock);
    if (!s->waiting.picture)
        v->sending = s->sender.view;
    if (s->ear.sound) {
        memmove(v->recent, v->recent + count, (STATION_RECENT - count) * sizeof *samples);
        memcpy(v->recent + STATION_RECENT - count, samples, count * sizeof *samples);
        v->scope = rx_channels_outlet(s->ear.sound)->scope;
        v->level = s->ear.level;
        v->clipped_at = s->ear.level > 0.98F ? monotonic_seconds() : v->clipped_at;
        v->overrun_at =
            s->in->glitches + s->out->glitches > s->glitches ? monotonic_seconds() : v->overrun_at;
        s->glitches = s->in->glitches + s->out->glitches;
    }
    pthread_mutex_unlock(&s->lock);
}

static bool work_line(station *s, still_error *error)
{
    const long got =
        sender_step(&s->sender, s->ear.seconds, error) ? ear_listen(&s->ear, error) : PORT_FAILED;
    if (got < 0)
        return false;
    float samples[EAR_BLOCK];
    const size_t count = s->ear.sound ? (size_t)got : 0;
    ear_loudest_channel(&s->ear, count, samples);
    echo_hear(&s->sender.echo, samples, count, s->ear.seconds);
    publish(s, samples, count);
    return true;
}

static void *run(void *user)
{
    station *s = user;
    while (!s->closing) {
        still_error error;
        take_orders(s);
        if (!s->in && monotonic_seconds() - s->tried_at > RETRY_SECONDS)
            connect_line(s);
        if (!s->in)
            sleep_seconds(0.05);
        else if (!work_line(s, &error))
            close_ports(s, &error);
    }
    close_ports(s, NULL);
    return NULL;
}

station *station_open(const options *o, gallery *g, wire *out, wire *in, still_error *error)
{
    station *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->o = o;
    s->gallery = g;
    s->wire_out = out;
    s->wire_in = in;
    s->view.serial = o->serial != NULL;
    s->view.clipped_at = s->view.overrun_at = s->tried_at = -INFINITY;
    s->cards = cards_chosen(o);
    s->sender.speaker.keying = keying_of(o);
    s->level_db = level_or_default(o->level_db);
    pthread_mutex_init(&s->lock, NULL);
    if ((!o->monitor || (s->screen = screen_open(o, true, error))) &&
        (pthread_create(&s->thread, NULL, run, s) == 0 || FAIL(error, "cannot start a thread")))
        return s;
    screen_close(s->screen);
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

bool station_reconnect(station *s, const card_choice *cards, still_error *error)
{
    pthread_mutex_lock(&s->lock);
    const bool idle = s->view.sending.state != SEND_BUSY;
    if (idle) {
        s->cards = *cards;
        s->reconnect = true;
        s->view.connected = false;
    }
    pthread_mutex_unlock(&s->lock);
    return idle || FAIL(error, "the sound card cannot be changed while a picture is being sent");
}

void station_set_level(station *s, double level_db)
{
    pthread_mutex_lock(&s->lock);
    s->level_db = level_db;
    pthread_mutex_unlock(&s->lock);
}

bool station_send(station *s, parcel *p, still_error *error)
{
    pthread_mutex_lock(&s->lock);
    const bool taken = (s->view.connected || FAIL(error, "there is no line to send on")) &&
                       (s->view.sending.state != SEND_BUSY || FAIL(error, "a picture is already being sent"));
    if (taken) {
        s->waiting = *p;
        s->cancel = false;
        s->view.sending = (sending_view){.state = SEND_BUSY, .mode = p->mode};
        *p = (parcel){0};
    }
    pthread_mutex_unlock(&s->lock);
    return taken;
}

void station_cancel(station *s)
{
    pthread_mutex_lock(&s->lock);
    s->cancel = true;
    for (int waits = 0; s->cancel && waits < 100; waits++) { /* so that the answer can say that it is done */
        pthread_mutex_unlock(&s->lock);
        sleep_seconds(0.01);
        pthread_mutex_lock(&s->lock);
    }
    pthread_mutex_unlock(&s->lock);
}

const station_view *station_look(station *s)
{
    pthread_mutex_lock(&s->lock);
    return &s->view;
}

void station_look_away(station *s)
{
    pthread_mutex_unlock(&s->lock);
}

void station_close(station *s)
{
    if (!s)
        return;
    s->closing = true;
    pthread_join(s->thread, NULL);
    screen_close(s->screen);
    still_picture_destroy(s->view.incoming);
    buffer_free(&s->view.cards);
    pthread_mutex_destroy(&s->lock);
    free(s);
}
