/* What a front end is told about the items that it sends. */
#ifndef STATION_SENDING_H
#define STATION_SENDING_H

#include "station/outgoing.h"

/* The refusal of a front end that shows only one outgoing picture, and so does not queue. */
#define ALREADY_SENDING "a picture is already being sent"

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
} sending_view;

/* Either handler may be NULL. Neither may call the station. */
typedef struct {
    void (*started)(void *user, const outgoing *what);
    void (*ended)(void *user, const item *what, const sending_view *outcome);
    void *user;
} sending_events;

#endif
