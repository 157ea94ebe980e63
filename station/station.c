#include "station/station.h"

#include <stdio.h>
#include <stdlib.h>

#include "codec/seal/passphrase.h"
#include "rx/parcel_reader.h"
#include "rx/sharpening.h"
#include "station/acknowledger.h"
#include "station/autosave.h"
#include "station/carrier_sense.h"
#include "station/receiver.h"
#include "station/sender.h"

#define TURNING_SECONDS 6.0 /* for an ACK to go out, and the far end's next turn to be recognised */
#define LIVE_SECONDS 30.0

struct station {
    station_options options;
    /* The decoding lock is over these three. */
    receiver receiver;
    sharpening sizes;
    arrival_source source;

    /* The other is over the rest. */
    line_spec line;
    station_view view;
    arrivals arrivals;
    autosave autosave;
    sender sender;
    acknowledger acknowledger;
    transmitter transmitter;
    echo echo;
    carrier_sense channel;
    bool far_end_has_more; /* after its latest item, which is of a batch or a stream, or is to sharpen */
    uint64_t photograph,
        size;          /* the identities of the latest photograph that sharpens, and of its latest size */
    double live_until; /* A picture that begins before then is taken as the next of a stream. */
    buffer passphrase; /* empty if it has none */
};

static void take(const station_lock *l)
{
    if (l->take)
        l->take(l->user);
}

static void release(const station_lock *l)
{
    if (l->release)
        l->release(l->user);
}

static void lock(station *s)
{
    take(&s->options.lock);
}

static void unlock(station *s)
{
    release(&s->options.lock);
}

/* Whoever needs both locks takes this one first. */
static void lock_decoding(station *s)
{
    take(&s->options.decoding_lock);
}

static void unlock_decoding(station *s)
{
    release(&s->options.decoding_lock);
}

static still_rx_handler pass_on;

station *station_create(const station_options *options, still_error *error)
{
    station *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->options = *options;
    s->sizes = (sharpening){.handler = pass_on, .user = s};
    s->transmitter.line = &s->line;
    s->sender.transmitter = &s->transmitter;
    s->sender.events = options->sending;
    line_meter_start(&s->view.meter, NARROWBAND_HZ);
    return s;
}

void station_destroy(station *s)
{
    if (!s)
        return;
    receiver_clear(&s->receiver);
    sharpening_clear(&s->sizes);
    s->sender.events = (sending_events){0};
    station_disconnect(s);
    report_clear(&s->view.incoming);
    passphrase_forget(&s->passphrase);
    free(s);
}

bool station_send(station *s, outgoing *all, int count, still_error *error)
{
    lock(s);
    bool taken = s->line.has_output || FAIL(error, "there is no line to send on");
    for (int i = 0; taken && i < count; i++)
        taken = sender_add(&s->sender, &all[i], error);
    unlock(s);
    return taken;
}

void station_done(station *s)
{
    lock(s);
    sender_abort(&s->sender, SEND_SENT, NULL);
    unlock(s);
}

void station_cancel(station *s)
{
    lock(s);
    sender_abort(&s->sender, SEND_CANCELLED, NULL);
    unlock(s);
}

sending_view station_sending(station *s)
{
    lock(s);
    const sending_view sending = s->sender.view;
    unlock(s);
    return sending;
}

bool station_is_acknowledging(station *s)
{
    lock(s);
    const bool ack_is_going = transmitter_is_busy(&s->transmitter) && s->sender.state != SENDER_TRANSMITTING;
    const bool acknowledging = s->acknowledger.owes || ack_is_going;
    unlock(s);
    return acknowledging;
}

void station_set_level(station *s, double level_db)
{
    lock(s);
    transmitter_set_level(&s->transmitter, level_db);
    unlock(s);
}

bool station_set_passphrase(station *s, const char *passphrase, still_error *error)
{
    buffer words = {0};
    if (passphrase && !passphrase_tidy(passphrase, &words, error))
        return false;
    lock(s);
    passphrase_forget(&s->passphrase);
    s->passphrase = words;
    unlock(s);
    return true;
}

void station_kept(station *s, uint64_t identity)
{
    lock(s);
    acknowledger_note(&s->acknowledger, identity == s->photograph ? s->size : identity, true);
    unlock(s);
}

static void write_receptions(station *s, buffer *out)
{
    lock_decoding(s);
    if (s->receiver.shelf)
        shelf_write(s->receiver.shelf, out);
    unlock_decoding(s);
}

static bool read_receptions(station *s, const uint8_t *bytes, size_t size, still_error *error)
{
    lock_decoding(s);
    shelf *own = receiver_shelf(&s->receiver, error);
    const bool is_read = own && shelf_read(own, bytes, size, error);
    unlock_decoding(s);
    return is_read;
}

/* If memory runs out, they only fail to add up. */
static void copy_receptions(station *from, station *to)
{
    buffer bytes = {0};
    write_receptions(from, &bytes);
    if (bytes.size && !bytes.failed)
        read_receptions(to, bytes.bytes, bytes.size, NULL);
    buffer_free(&bytes);
}

static void forget_reception(station *s, uint64_t identity)
{
    lock_decoding(s);
    if (s->receiver.shelf)
        shelf_forget(s->receiver.shelf, identity);
    unlock_decoding(s);
}

void station_save_unfinished(station *s, buffer *out)
{
    buffer receptions = {0};
    write_receptions(s, &receptions);
    lock(s);
    if (receptions.size || arrivals_have_gaps(&s->arrivals))
        arrivals_write(&s->arrivals, out);
    unlock(s);
    if (receptions.size)
        buffer_add(out, receptions.bytes, receptions.size);
    out->failed |= receptions.failed;
    buffer_free(&receptions);
}

bool station_save_unfinished_if_due(station *s, buffer *out)
{
    lock(s);
    const bool is_due = autosave_take_due(&s->autosave, s->view.meter.now);
    unlock(s);
    if (!is_due)
        return false;
    station_save_unfinished(s, out);
    if (out->failed)
        return false;
    const autosave_mark mark = autosave_mark_of(out->bytes, out->size);
    lock(s);
    const bool has_changed = autosave_note_stored(&s->autosave, mark);
    unlock(s);
    return has_changed;
}

bool station_restore_unfinished(station *s, const uint8_t *bytes, size_t size, still_error *error)
{
    const autosave_mark mark = autosave_mark_of(bytes, size);
    cursor in = {.at = bytes, .left = size};
    lock(s);
    autosave_note_stored(&s->autosave, mark);
    const bool has_record = arrivals_read(&s->arrivals, &in, error);
    unlock(s);
    return has_record && (!in.left || read_receptions(s, in.at, in.left, error));
}

static void show(station_view *view, const still_report *report)
{
    report_keep(&view->incoming, report);
    view->incoming_version++;
    view->incoming_due_at = view->meter.now;
}

const station_view *station_look(station *s)
{
    lock(s);
    s->view.sending = s->sender.view;
    s->view.outcomes = s->sender.outcomes;
    return &s->view;
}

void station_look_away(station *s)
{
    unlock(s);
}

static station *audience_of(station *s)
{
    return s->options.audience ? s->options.audience : s;
}

static void record(station *s, still_report *report, bool is_shown)
{
    station *audience = audience_of(s);
    const double now = audience->options.clock ? audience->options.clock() : 0;
    lock(audience);
    arrivals_stamp(&audience->arrivals, &s->source, report, now);
    if (is_shown && audience->options.fills_display)
        show(&audience->view, report);
    if (audience == s && report->identity && !report->is_live)
        autosave_note_change(&s->autosave, s->view.meter.now, report->final);
    unlock(audience);
    if (audience != s && report->verified)
        forget_reception(audience, report->identity);
}

static void pass_on(void *user, const still_report *report)
{
    station *s = user;
    lock(s);
    /* An earlier item may have had the same identity. This one is not kept yet. */
    if (report->verified)
        acknowledger_note(&s->acknowledger, report->identity, false);
    if (report->ladder.is_new) {
        s->photograph = report->identity;
        s->size = report->ladder.identity;
        acknowledger_note(&s->acknowledger, s->size, false);
    }
    s->far_end_has_more = report->number < report->of || report->is_live || report->is_sharpening;
    if (!report->final)
        sender_be_patient(&s->sender);
    /* The rough start of a stream's next picture would only blur the one that is shown. */
    const bool is_withheld = !report->final && s->view.meter.now < s->live_until;
    if (report->final)
        s->live_until = report->is_live ? s->view.meter.now + LIVE_SECONDS : 0;
    unlock(s);
    if (report->final && report->complete && report->ladder.photograph)
        shelf_note_photograph(s->receiver.shelf, report->ladder.photograph);
    still_report stamped = *report;
    record(s, &stamped, !is_withheld);
    if (s->options.arriving && !is_withheld)
        s->options.arriving(s->options.user, &stamped);
}

/* A far end that has missed an ACK is told that a smaller size is kept, if the larger one is. */
static void take_size(void *user, const still_report *report)
{
    station *s = user;
    if (!sharpening_is_past(&s->sizes, report)) {
        sharpening_take(&s->sizes, report);
        return;
    }
    lock(s);
    if (report->verified)
        acknowledger_note(&s->acknowledger, report->identity,
                          acknowledger_has_kept(&s->acknowledger, s->size));
    unlock(s);
}

/* Opening takes a while, so it is done on a copy of the passphrase, without the lock. */
static void open_and_pass_on(station *s, const still_report *report)
{
    buffer passphrase = {0};
    lock(s);
    buffer_printf(&passphrase, "%s", buffer_text(&s->passphrase));
    unlock(s);
    still_error error = {.text = "no passphrase has been given"};
    if (!passphrase.size ||
        unseal(report, buffer_text(&passphrase), AGE_WORK, take_size, s, &error) != AGE_OPENED) {
        still_report sealed = *report;
        snprintf(sealed.remark, sizeof sealed.remark, "%.*s", (int)sizeof sealed.remark - 1, error.text);
        take_size(s, &sealed);
    }
    passphrase_forget(&passphrase);
}

/* A session that falls back on another sound has begun before the part of it that brings the item. */
static still_report since_session_began(const station *s, const still_report *report)
{
    const rx_sink *sink = receiver_sink(&s->receiver);
    still_report whole = *report;
    if (report->identity &&
        report->identity == identity_of(sink->latest_session.length, sink->latest_session.id)) {
        whole.start_seconds = fmin(report->start_seconds, sink->session_began_at);
        whole.seconds += report->start_seconds - whole.start_seconds;
    }
    return whole;
}

static void on_report(void *user, const still_report *report)
{
    station *s = user;
    lock(s);
    const bool is_echo = echo_is_own(&s->echo, report);
    unlock(s);
    if (is_echo)
        return;
    const still_report whole = since_session_began(s, report);
    if (report->kind == STILL_SEALED && report->complete)
        open_and_pass_on(s, &whole);
    else
        take_size(s, &whole);
}

static void on_ack_to_send(void *user, const ack *reply)
{
    station *s = user;
    lock(s);
    const bool would_key_over_far_end = reply->early && s->line.keying.has_key;
    if (s->line.has_output && !s->options.never_answers && !would_key_over_far_end &&
        !sender_owns_session(&s->sender, reply->session)) {
        acknowledger_offer(&s->acknowledger, reply, s->view.meter.now);
        s->view.incoming_due_at = s->view.meter.now + TURNING_SECONDS;
        sender_be_patient(&s->sender);
    }
    unlock(s);
}

static void on_ack_heard(void *user, const ack *heard)
{
    station *s = user;
    lock(s);
    sender_take_ack(&s->sender, heard);
    unlock(s);
}

static bool senses_carrier(const station *s)
{
    return s->line.has_input && s->line.keying.over_s > 0;
}

bool station_connect(station *s, const line_spec *line, uint64_t seed, still_error *error)
{
    station_disconnect(s);
    const rx_sink sink = {
        .handler = on_report,
        .accepts_items = true,
        .user = s,
        .acks = {.to_send = on_ack_to_send, .heard = on_ack_heard, .user = s},
    };
    const int channels = line->baud ? 0 : line->channels;
    lock_decoding(s);
    const bool is_open =
        !line->has_input || receiver_open(&s->receiver, channels, line->in_rate_hz, sink, error);
    unlock_decoding(s);
    if (!is_open)
        return false;
    if (s->options.audience)
        copy_receptions(s->options.audience, s);
    lock(s);
    s->line = *line;
    s->sender.random.state = seed;
    s->sender.now = s->transmitter.released_at = s->live_until = 0;
    s->channel = (carrier_sense){0};
    s->transmitter.is_channel_busy = senses_carrier(s);
    const bool may_echo = line->has_input && !line->baud;
    s->sender.echo = may_echo ? &s->echo : NULL;
    s->view.signs = (rx_signs){0};
    line_meter_start(&s->view.meter, line->in_rate_hz ? line->in_rate_hz : NARROWBAND_HZ);
    unlock(s);
    return true;
}

static void give_back_receptions(station *s, station *audience)
{
    copy_receptions(s, audience);
    receiver_clear(&s->receiver);
    sharpening_clear(&s->sizes);
    lock(audience);
    autosave_note_change(&audience->autosave, audience->view.meter.now, true);
    unlock(audience);
}

void station_disconnect(station *s)
{
    station_finish(s);
    lock_decoding(s);
    receiver_close(&s->receiver);
    unlock_decoding(s);
    if (s->options.audience && s->receiver.shelf)
        give_back_receptions(s, s->options.audience);
    lock(s);
    sender_abort(&s->sender, SEND_FAILED, "the line was lost");
    transmitter_stop(&s->transmitter);
    s->acknowledger.owes = false;
    echo_forget(&s->echo);
    s->line = (line_spec){0};
    line_meter_start(&s->view.meter, s->view.meter.rate_hz);
    unlock(s);
}

void station_hear(station *s, const heard_block *block)
{
    lock(s);
    line_meter_update(&s->view.meter, block);
    const bool needs_samples =
        s->options.fills_display || senses_carrier(s) || echo_is_listening(&s->echo, block->seconds);
    if (needs_samples && !s->line.baud) {
        const float *samples = line_meter_record(&s->view.meter, block, s->line.channels);
        echo_hear(&s->echo, samples, block->count, block->seconds);
    }
    if (senses_carrier(s)) {
        carrier_sense_hear(&s->channel, &s->view.meter);
        s->transmitter.is_channel_busy = !carrier_sense_is_clear(&s->channel);
    }
    unlock(s);
}

static void publish_signs(station *s)
{
    const rx_sink *sink = receiver_sink(&s->receiver);
    if (!sink)
        return;
    lock(s);
    if (sink->signs.bursts != s->view.signs.bursts)
        sender_hear_line_busy(&s->sender);
    s->view.signs = sink->signs;
    if (s->options.fills_display)
        s->view.scope = sink->scope;
    unlock(s);
}

void station_decode(station *s, const void *items, size_t count, double seconds)
{
    lock_decoding(s);
    receiver_write(&s->receiver, items, count, seconds);
    if (receiver_sink(&s->receiver))
        sharpening_wait(&s->sizes, seconds, receiver_sink(&s->receiver)->sounding_to);
    publish_signs(s);
    unlock_decoding(s);
}

void station_finish(station *s)
{
    lock_decoding(s);
    receiver_finish(&s->receiver);
    sharpening_finish(&s->sizes);
    s->source = (arrival_source){0};
    publish_signs(s);
    unlock_decoding(s);
}

static void send_ack(station *s, const ack *due)
{
    turn reply = turn_of_ack(due, s->line.baud);
    transmission t;
    /* If memory runs out, the ACK is as good as lost on the line, and the far end asks again. */
    if (!transmission_of_turn(&t, &reply, s->line.baud, s->transmitter.level_db, NULL))
        return;
    if (due->status == ACK_KEPT && !s->far_end_has_more)
        sender_end_patience(&s->sender, t.seconds);
    transmitter_start(&s->transmitter, &t, 0, NULL);
}

/* An ACK goes before the station's own next turn, as the far end is waiting for it. */
static void use_free_transmitter(station *s, double now)
{
    ack due;
    if (!s->transmitter.is_channel_busy && acknowledger_take_due(&s->acknowledger, now, &due))
        send_ack(s, &due);
    else if (!s->acknowledger.owes)
        sender_take_transmitter(&s->sender);
}

bool station_take_order(station *s, buffer *order)
{
    lock(s);
    const bool has_order = sender_take_order(&s->sender, order);
    unlock(s);
    return has_order;
}

void station_take_size(station *s, coded_size *filled)
{
    lock(s);
    sender_take_size(&s->sender, filled);
    unlock(s);
}

station_orders station_step(station *s, double now, double queued_s)
{
    lock(s);
    transmitter_advance(&s->transmitter, now, queued_s);
    sender_step(&s->sender, now);
    if (acknowledger_is_due(&s->acknowledger, now))
        sender_make_way(&s->sender);
    if (!transmitter_is_busy(&s->transmitter))
        use_free_transmitter(s, now);
    const station_orders orders = {
        .on_air = transmitter_is_on_air(&s->transmitter),
        .discard_queue = s->sender.cut_short,
    };
    s->sender.cut_short = false;
    unlock(s);
    return orders;
}

size_t station_read(station *s, double ahead_s, void *block)
{
    lock(s);
    const size_t count = s->transmitter.queued_s < ahead_s ? transmitter_read(&s->transmitter, block) : 0;
    unlock(s);
    return count;
}
