/* One end of a line, as every front end uses it: the commands, the unit and the page. It has no clock, port
 * or thread of its own. A driver (driver.h) connects it to ports.
 *
 *     front end --station_send()--> queue --> sender --+--> transmitter --> line out
 *         |                                     ^      |
 *         +--station_kept()--> acknowledger ----|------+
 *         ^                         ^           |
 *         +-------- reports ---- receiver -- ACKs <-- line in
 *
 * It confirms an item to the far end only after station_kept(). What has come of unfinished items stays
 * from one line to the next. */
#ifndef STATION_STATION_H
#define STATION_STATION_H

#include "rx/shelf_file.h"
#include "station/arrivals_file.h"
#include "station/line_meter.h"
#include "station/line_spec.h"
#include "station/sending.h"

enum { STATION_UNFINISHED_MOST_BYTES = ARRIVALS_FILE_MOST_BYTES + SHELF_FILE_MOST_BYTES };

typedef struct station station;

typedef struct {
    void (*take)(void *user);
    void (*release)(void *user);
    void *user;
} station_lock;

typedef struct {
    /* This is given each report on the far end's items, stamped as arrivals.h says, with `user`. It may call
     * station_kept(). */
    still_rx_handler *arriving;
    void *user;
    sending_events sending;
    /* With these, any thread may call the station. Only the second is held during decoding or a report. */
    station_lock lock, decoding_lock;
    double (*clock)(void); /* gives seconds since 1970, for the record of arrivals; may be NULL */
    /* A station that reads recordings for another puts what it hears in that one's record and view. It takes
     * what that one has of unfinished items when it connects, and gives it back when it disconnects. */
    station *audience;
    bool never_answers; /* It sends no ACKs. */
    bool fills_display; /* The view is to have the incoming picture, the recent sound and the scope. */
} station_options;

typedef struct {
    sending_view sending;
    const sending_view *outcomes; /* of the run's items before that one, as far as STILL_MOST_ITEMS */
    line_meter meter;
    rx_signs signs;
    scope scope;
    still_report incoming; /* on the far end's latest item; its mode is NULL if there has been none */
    unsigned incoming_version;
    double incoming_due_at; /* by the meter's time; more of it should have come then */
} station_view;

station *station_create(const station_options *options, still_error *error);
void station_destroy(station *s);

/* Adds these to the queue, and takes them over. The station must be connected to an output. */
bool station_send(station *s, outgoing *all, int count, still_error *error);
/* The user knows that the far end has what is being sent. It ends as sent, and the next begins. */
void station_done(station *s);
/* Stops the item that is being sent, and drops those that wait. */
void station_cancel(station *s);
sending_view station_sending(station *s);

static inline bool station_is_sending(station *s)
{
    return station_sending(s).state == SEND_BUSY;
}

/* Whether an ACK is owed or on its way out. */
bool station_is_acknowledging(station *s);
/* The level of the sound that is going out, and of those that it makes itself: turns and ACKs. */
void station_set_level(station *s, double level_db);

/* It opens sealed items with these words before it reports them. They are copied. NULL is none. */
bool station_set_passphrase(station *s, const char *passphrase, still_error *error);

/* The verified item with this identity is safely stored. */
void station_kept(station *s, uint64_t identity);

/* What has come of unfinished items can outlast the station, in at most STATION_UNFINISHED_MOST_BYTES. Do not
 * call these three from a report. */

/* Adds to `out`, or adds nothing if nothing is unfinished. It includes what is arriving now. */
void station_save_unfinished(station *s, buffer *out);
/* The same into an empty buffer, if it has changed and either a reception has paused or it is some seconds
 * since the last time. Call it often. If it is true, `out` is to replace what was stored before. */
bool station_save_unfinished_if_due(station *s, buffer *out);
/* Adds to what it has, and counts no hearing twice. The bytes are not trusted. */
bool station_restore_unfinished(station *s, const uint8_t *bytes, size_t size, still_error *error);

/* The view holds still, and so does the station, until station_look_away(). Be quick. */
const station_view *station_look(station *s);
void station_look_away(station *s);

/* The rest is for the driver. */

/* A line has come up, and time starts at 0. The two ends need different seeds. */
bool station_connect(station *s, const line_spec *line, uint64_t seed, still_error *error);
/* Finishes what is arriving, as station_finish() does. What was being sent has failed. */
void station_disconnect(station *s);

/* Each block goes to both of these. Decoding may be slow, so it may follow later, in another thread. */
void station_hear(station *s, const heard_block *block);
void station_decode(station *s, const void *items, size_t count, double seconds);
/* The sound has ended: reports what has come of an item in progress. More sound may follow. Call it in the
 * thread that decodes. */
void station_finish(station *s);

/* A photograph's larger sizes are coded while its first is being sent. This gives an order for the next,
 * unless one is still out. ladder_fill_order() fills it, in any thread, and the station takes the result. */
bool station_take_order(station *s, buffer *order);
void station_take_size(station *s, coded_size *filled);

typedef struct {
    bool on_air;        /* A radio should be keyed. */
    bool discard_queue; /* What the port has queued is of no more use. */
} station_orders;

/* Call it every few hundredths of a second, with how much of the output is still to be played. */
station_orders station_step(station *s, double now, double queued_s);
/* As transmitter_read(), but it gives nothing once `ahead_s` is queued. */
size_t station_read(station *s, double ahead_s, void *block);

#endif
