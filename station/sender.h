/* Sends a station's items, one after the other, each from Send to the last word on how it went. An item goes
 * either as one transmission, or as a session of several turns (arq.h), or as a photograph with a session
 * for each size (climb.h). The quick sizes of a run's photographs all go before any usual one, and the larger
 * ones after the last item. */
#ifndef STATION_SENDER_H
#define STATION_SENDER_H

#include "station/outgoing.h"
#include "station/sending.h"
#include "station/transmitter.h"

typedef enum {
    SENDER_IDLE,
    SENDER_TURN_DUE, /* It waits for the transmitter, which may be sending an ACK. */
    SENDER_TRANSMITTING,
    SENDER_BROKEN_OFF, /* The rest of a long turn waits while an ACK goes out. */
    SENDER_WAITING_FOR_ACK,
    /* No ACK came. Two stations that sent at once wait for different times, and so do not do it again. */
    SENDER_BACKING_OFF,
} sender_state;

enum { SENDER_REMEMBERED = 4 };

/* It starts zeroed, but for the first group of fields. */
typedef struct {
    transmitter *transmitter;
    echo *echo; /* NULL if the items need no signature */
    sending_events events;
    rng random; /* for signatures and sessions, so seeded differently at the two ends */

    sender_state state;
    sending_view view;
    sending_view outcomes[STILL_MOST_ITEMS]; /* of the run's first items, before the one in the view */
    double began_at;
    struct waiting_item *queue, *queue_end;
    outgoing current;
    struct waiting_item *delivered; /* photographs that are still to sharpen */
    outgoing *climbing; /* The latest turn was of this photograph, which may be any of those. Else NULL. */
    arq *arq;           /* of that turn, if it was in a session; a climb's is borrowed */
    peer far;
    arq_lore lore;
    int turns;
    double turn_s; /* the length of the latest */
    double gap_s;  /* before the next transmission */
    bool has_ack;
    ack ack;
    double now, deadline, patient_until;
    bool was_crossed; /* The far end has sent an item of its own since the latest turn began. */
    int most_slots;   /* of the next back-off */
    bool cut_short;   /* It has stopped a transmission, and what the port has queued is of no use. */
    unsigned sessions[SENDER_REMEMBERED]; /* its latest, whose polls may still echo */
    unsigned session_count;
} sender;

/* Takes the item over, unless memory runs out. */
bool sender_add(sender *s, outgoing *next, still_error *error);
/* Follows the transmitter and the time. */
void sender_step(sender *s, double now);
/* The transmitter is free. If a turn is due, this begins it, or goes on with it. */
void sender_take_transmitter(sender *s);
/* These are as for ladders, in tx/ladder.h. */
bool sender_take_order(sender *s, buffer *order);
void sender_take_size(sender *s, coded_size *filled);
void sender_take_ack(sender *s, const ack *heard);
bool sender_owns_session(const sender *s, unsigned session);
/* The far end is sending an item, so its ACK will be late. */
void sender_be_patient(sender *s);
/* The far end has nothing more to send, once it has heard an ACK that takes so long. */
void sender_end_patience(sender *s, double ack_s);
/* The far end waits for an ACK. If a turn has long to go, this frees the transmitter. */
void sender_make_way(sender *s);
/* There is a burst on the line, so a turn would only cross it. */
void sender_hear_line_busy(sender *s);
/* Ends the current item, if there is one. If it is cancelled or has failed, those that wait are dropped. */
void sender_abort(sender *s, send_state outcome, const char *remark);

#endif
