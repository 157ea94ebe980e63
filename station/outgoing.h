/* A picture that is coded and ready to go: as one transmission or, in auto, as the item of a session. */
#ifndef STATION_OUTGOING_H
#define STATION_OUTGOING_H

#include "codec/picture/coded_picture.h"
#include "station/settings.h"
#include "station/transmission.h"

/* It owns all that it points to. Zeroed, it is none. */
typedef struct {
    still_picture *picture; /* at the size that it arrives in */
    bool lossy;
    const char *mode;
    double seconds; /* of a session, the least */
    transmission transmission;
    bool is_session;
    item item; /* Only a session needs the payload. */
} outgoing;

/* This may take seconds, unless `kept`, which may be NULL, has the picture from last time. `baud` is 0 for
 * sound. */
bool outgoing_make(outgoing *out, const still_picture *picture, const settings *s, int baud,
                   coded_picture *kept, still_error *error);
/* Whether it goes sooner on a line with the upper band than on a cleaner one without. */
bool outgoing_gains_by_wideband(const outgoing *out);
void outgoing_drop(outgoing *out);

#endif
