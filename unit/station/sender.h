/* All that a station says: its own pictures, from Send to the last word on how it went, and its answers to a
 * far unit's questions. Time is that of the input. */
#ifndef UNIT_STATION_SENDER_H
#define UNIT_STATION_SENDER_H

#include "rx/listener.h"
#include "tx/fast/call.h"
#include "unit/station/speaker.h"

/* A picture that is ready to go, as a voice or as a call. It owns all that it points to. */
typedef struct {
    still_picture *picture;
    const char *mode;
    double seconds;
    voice voice;
    call *call;
} parcel;

bool parcel_make(parcel *p, const still_picture *picture, const still_tx_options *how, int baud,
                 still_error *error);
void parcel_drop(parcel *p);

typedef enum { SEND_IDLE, SEND_BUSY, SEND_SENT, SEND_DELIVERED, SEND_CANCELLED, SEND_FAILED } send_state;

typedef struct {
    send_state state;
    const char *mode, *remark; /* constant strings, or NULL */
    double progress;
} sending_view;

/* Starts zeroed, but for the speaker's port and level. */
typedef struct {
    speaker speaker;
    echo echo;
    parcel parcel;
    sending_view view;
    enum { TURN_NONE, TURN_DUE, TURN_SPEAKING, TURN_WAITING } turn;
    bool opened, called, has_heard, owes;
    unsigned call_id; /* the latest, whose questions may still echo */
    answer heard, owed;
    double now, wait_until, owed_at;
} sender;

/* Takes the parcel over. */
void sender_start(sender *s, parcel *p);
bool sender_step(sender *s, double now, still_error *error);
rx_talk sender_talk(sender *s);
/* The far end is sending a picture, so its answer will be late. */
void sender_be_patient(sender *s);
/* Ends any transmission, in that state. */
void sender_stop(sender *s, send_state state, const char *remark);

#endif
