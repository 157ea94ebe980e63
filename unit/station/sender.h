/* Sees one picture through a station's line, from Send to the last word on how it went. */
#ifndef UNIT_STATION_SENDER_H
#define UNIT_STATION_SENDER_H

#include "unit/station/speaker.h"

/* A picture that is ready to go. It owns all that it points to. */
typedef struct {
    still_picture *picture;
    const char *mode;
    double level_db;
    voice voice;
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

/* Starts zeroed, but for the speaker's port. Time is that of the input. */
typedef struct {
    speaker speaker;
    echo echo;
    parcel parcel;
    sending_view view;
} sender;

/* Takes the parcel over. */
void sender_start(sender *s, parcel *p, double now);
bool sender_step(sender *s, double now, still_error *error);
/* Ends any transmission, in that state. */
void sender_stop(sender *s, send_state state, const char *remark);

#endif
