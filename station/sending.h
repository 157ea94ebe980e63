/* What a front end is told about the items that it sends. */
#ifndef STATION_SENDING_H
#define STATION_SENDING_H

#include "station/outgoing.h"

/* The refusal of a front end that does not queue. */
#define ALREADY_SENDING "something is already being sent"
#define WAITING_FOR_CHANNEL "waiting for a clear channel"

typedef enum {
    SEND_IDLE,
    SEND_BUSY,
    SEND_SENT,      /* It has gone, and it is not known whether it arrived. */
    SEND_DELIVERED, /* The far end has checked it and kept it. */
    SEND_CANCELLED,
    SEND_FAILED,
} send_state;

/* It describes the item that is being sent, or else the last one. */
typedef struct {
    send_state state;
    const char *mode, *remark; /* constant strings, or NULL */
    double progress;
    double seconds; /* since it began, with all its turns and pauses */
    unsigned run;   /* counts the times that an idle station has been given something to send */
    int place;      /* among the items of that run, from 0 */
    /* For as long as nobody answers an endless sound, only these tell whether the far end has it: */
    tx_forecast forecast; /* zeroed if there is none */
    double sound_s;       /* how much of that sound has gone */
    /* In a session, a photograph goes in sizes (climb.h). For any other item these are zeroed: */
    uint32_t photograph;
    size_t delivered_bytes; /* of the largest size that the far end has kept */
    bool could_be_sharper;
    /* The run's last item is delivered, and larger sizes are going. However that ends, it ends as delivered.
     */
    bool is_sharpening;
} sending_view;

/* Either handler may be NULL. Neither may call the station. */
typedef struct {
    void (*started)(void *user, int place, const outgoing *what);
    void (*ended)(void *user, const sending_view *outcome);
    void *user;
} sending_events;

#endif
