/* Keeps a live port fed without ever waiting on it: with a transmission when there is one, else with silence.
 */
#ifndef UNIT_STATION_SPEAKER_H
#define UNIT_STATION_SPEAKER_H

#include "unit/keying.h"
#include "unit/station/echo.h"
#include "unit/voice.h"

/* Starts zeroed, but for the port, the key and the level. Times are the caller's. */
typedef struct {
    port *port; /* borrowed */
    ptt *key;   /* borrowed; NULL if there is none */
    keying keying;
    long tones; /* still to be played */
    voice voice;
    bool busy;           /* until the last of it has left the port */
    const echo *signing; /* whose signature is still to be played */
    double level_db;
    double starts_at, ends_at;
} speaker;

/* Takes the voice over. `signing` may be NULL. */
void speaker_say(speaker *s, voice *v, const echo *signing, double now);
bool speaker_step(speaker *s, double now, still_error *error);
double speaker_progress(const speaker *s, double now);
/* Drops what has not yet been written. */
void speaker_hush(speaker *s);

#endif
