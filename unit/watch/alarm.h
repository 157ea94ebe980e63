/* All that is done on an alarm: saving, telling, sending the picture and a text message. None of it holds up
 * the watch, and a failure is a warning. */
#ifndef UNIT_WATCH_ALARM_H
#define UNIT_WATCH_ALARM_H

#include "host/worker.h"
#include "unit/output/saver.h"
#include "unit/output/transmit.h"
#include "unit/watch/sms.h"

typedef struct {
    const options *o;
    still_shape shape; /* of the picture that it wants */
    saver saver;
    bool sending, broken; /* a picture or an event was lost */
    plan plan;
    port_request line;
    ptt *key;
    buffer pdu;
    sms_request sms;
    char card[256];
    _Atomic double alarmed_at;
    double texted_at; /* when the last message went; the texter's own */
    worker *sender, *texter;
} alarm_actions;

/* False is wrong usage. */
bool alarm_choose(alarm_actions *a, const options *o, still_error *error);
/* Finds out now whether the folder and the ports work. */
bool alarm_prepare(alarm_actions *a, still_error *error);
/* Takes the picture over. False if nobody reads the events any more. */
bool alarm_raise(alarm_actions *a, still_picture *picture, long frame, double seconds, double share);
/* Waits for what is under way. */
void alarm_close(alarm_actions *a);

#endif
