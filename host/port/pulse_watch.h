/* Notices that a sound card has been unplugged under PulseAudio or PipeWire. They move its streams to another
 * card and tell the program nothing, so this asks the server which card this process's stream is on, and
 * waits for it to go. */
#ifndef HOST_PORT_PULSE_WATCH_H
#define HOST_PORT_PULSE_WATCH_H

#include "codec/base.h"

typedef struct pulse_watch pulse_watch;

/* Whether there is such a server, which takes the connection and then says nothing for that long. */
bool pulse_is_frozen(double seconds);

/* Watches a stream that is already running. It returns NULL if there is no such server. `notice` is set if
 * the user should know why there is no watch. */
pulse_watch *pulse_watch_open(bool sending, still_error *notice);
/* It does not wait. NULL has lost nothing. */
bool pulse_watch_has_lost(pulse_watch *w);
void pulse_watch_close(pulse_watch *w);

#endif
