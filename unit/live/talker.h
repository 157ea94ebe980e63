/* A station in the caller's own thread, for the commands that hold a call with no panel. It suits a port that
 * takes seconds of sound ahead and is silent by itself when it has none, as a SIP call is. */
#ifndef UNIT_LIVE_TALKER_H
#define UNIT_LIVE_TALKER_H

#include "host/port/port_receiver.h"
#include "station/station.h"

/* The receiver then passes questions and answers to the station, which starts zeroed. */
void talker_connect(station *s, port_receiver *input, double level_db);
/* After each block that the receiver has heard: says what is due, on the same port. */
bool talker_speak(station *s, port_receiver *input, still_error *error);

#endif
