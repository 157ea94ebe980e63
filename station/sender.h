/* All that a station says: its own pictures, from Send to the last word on how it went, and its answers to a
 * far unit's questions. Time is that of the input. */
#ifndef STATION_SENDER_H
#define STATION_SENDER_H

#include "codec/random.h"
#include "rx/listener.h"
#include "station/outgoing.h"
#include "station/transmitter.h"

typedef enum { SEND_IDLE, SEND_BUSY, SEND_SENT, SEND_DELIVERED, SEND_CANCELLED, SEND_FAILED } send_state;

typedef struct {
    send_state state;
    const char *mode, *remark; /* constant strings, or NULL */
    double progress;
} sending_view;

/* Starts zeroed, but for the seed and the transmitter's line. */
typedef struct {
    transmitter transmitter;
    rng random; /* for signatures and the ids of calls, so seeded differently at the two ends */
    echo echo;
    outgoing outgoing;
    sending_view view;
    enum { TURN_NONE, TURN_DUE, TURN_SPEAKING, TURN_WAITING } turn;
    bool opened, called, has_heard, owes;
    unsigned call_id; /* the latest, whose questions may still echo */
    ack heard, owed;
    arq *arq;
    bool digital;
    double now, wait_until, owed_at;
} sender;

/* Takes the picture over. */
void sender_start(sender *s, outgoing *p);
/* Ends and begins turns. `queued_s` is as for transmitter_advance(). */
bool sender_step(sender *s, double now, double queued_s, still_error *error);
/* The receiver has heard a question, and this is the reply to it; or it has heard an answer. */
void sender_take_question(sender *s, const ack *reply);
void sender_take_answer(sender *s, const ack *heard);
/* Those two, for a receiver in the same thread. */
ack_sink sender_talk(sender *s);
/* The far end is sending a picture, so its answer will be late. */
void sender_be_patient(sender *s);
/* Ends any transmission, in that state. */
void sender_stop(sender *s, send_state state, const char *remark);

#endif
