/* A station on a real line. One thread moves sound between it and the ports, and takes them up again when
 * they come back; another decodes. Neither waits for the disk or for a browser. Any thread may make these
 * calls. */
#ifndef UNIT_LIVE_LIVE_STATION_H
#define UNIT_LIVE_LIVE_STATION_H

#include "host/sip/agent.h"
#include "station/station.h"
#include "unit/cli/options.h"
#include "unit/live/wire.h"

typedef struct live_station live_station;

typedef struct {
    char output[256], input[256];
} card_choice; /* empty is the default card */

typedef struct {
    const station_view *station;
    bool connected, serial;
    char output[256], input[256];
    still_error trouble;
    buffer cards; /* JSON objects */
} live_view;

card_choice cards_chosen(const options *o);
/* A line that is not what the options name: the demonstration's two wires, or SIP calls. Zeroed, it is
 * neither. */
typedef struct {
    wire *out, *in;
    sip_agent *agent;
} given_line;

/* `keep` gets the final report on each picture. It does not confirm the picture: see station_kept(). All the
 * arguments outlive the station. */
live_station *live_station_open(const options *o, given_line line, still_rx_handler *keep, void *user,
                                still_error *error);
/* Closes the ports, looks for cards anew, and opens these. False while it is sending. */
bool live_station_reconnect(live_station *s, const card_choice *cards, still_error *error);
/* The station inside, for the calls that need nothing more. */
station *live_station_core(live_station *s);
/* Takes them over, unless it is busy or has no line. */
bool live_station_send(live_station *s, outgoing *all, int count, still_error *error);
void live_station_cancel(live_station *s);
/* Keeps an item that did not come down the line, and puts it on the monitor. */
void live_station_take(live_station *s, const still_report *report);
/* The view holds still, and so does the station, until live_station_look_away(): be quick. */
const live_view *live_station_look(live_station *s);
void live_station_look_away(live_station *s);
/* Ends the line for good, and reports what was arriving. */
void live_station_stop(live_station *s);
void live_station_close(live_station *s);

#endif
