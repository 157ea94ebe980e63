/* One end of the line: a thread that always listens, sends when it is asked, and takes its ports up again
 * when they come back. It never waits for the disk or for a browser. Any thread may make these calls. */
#ifndef UNIT_STATION_STATION_H
#define UNIT_STATION_STATION_H

#include "unit/station/gallery.h"
#include "unit/station/sender.h"
#include "unit/station/wire.h"

typedef struct station station;

enum { STATION_RECENT = 1024 };

typedef struct {
    char output[256], input[256];
} card_choice; /* empty is the default card */

typedef struct {
    bool connected, serial;
    char output[256], input[256];
    still_error trouble;
    buffer cards; /* JSON objects */
    float level;
    double clipped_at, overrun_at; /* on the monotonic clock */
    float recent[STATION_RECENT];
    scope scope;
    sending_view sending;
    still_picture *incoming;
    still_report report;
    unsigned incoming_version;
} station_view;

card_choice cards_chosen(const options *o);
/* With wires, those are its line; else what the options name. All of these outlive it. */
station *station_open(const options *o, gallery *g, wire *out, wire *in, still_error *error);
/* Closes the ports, looks for cards anew, and opens these. False while it is sending. */
bool station_reconnect(station *s, const card_choice *cards, still_error *error);
/* Of what it makes up itself, such as answers. */
void station_set_level(station *s, double level_db);
/* Takes the parcel over, unless it is busy or has no line. */
bool station_send(station *s, parcel *p, still_error *error);
void station_cancel(station *s);
/* A receiver's handler, with the station as its user: shows the picture, and keeps it when it is done. */
void station_show(void *user, const still_report *report);
/* The view holds still, and so does the station, until station_look_away(): be quick. */
const station_view *station_look(station *s);
void station_look_away(station *s);
void station_close(station *s);

#endif
