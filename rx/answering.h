/* The receiver's part in a session of bursts: when to give an ACK, and in which kind of sound. It also passes
 * on the ACKs that it hears. Times are in seconds. */
#ifndef RX_ANSWERING_H
#define RX_ANSWERING_H

#include "line/waveforms.h"
#include "rx/reception.h"

/* It starts zeroed. */
typedef struct {
    /* These are of the session that is being received: */
    item_key session;
    int version; /* the newest that it has been heard in */
    bool has_heard[BURST_KINDS];
    int acks;
    bool owes_ack;
    double early_ack_at; /* -INFINITY if the item has had none */

    /* An ACK that was heard is passed on when its sound has ended. */
    bool holds_ack;
    ack heard;
    double heard_ends_at;
} answering;

/* This long without a burst shows that the demodulators have caught up. */
#define CAUGHT_UP_SECONDS 0.3

/* Notes a burst of the item that has that key. */
void answering_take_item_burst(answering *a, const item_key *key, const soft_burst *b);
void answering_take_ack_burst(answering *a, const soft_burst *b);
/* Gives the ACK that is owed for the reception, if it is time. `is_busy` is whether more may yet come of the
 * bursts that have been heard. */
void answering_give(answering *a, const reception *r, const ack_sink *to, double now, bool is_busy);
void answering_pass_on(answering *a, const ack_sink *to, double now);

#endif
