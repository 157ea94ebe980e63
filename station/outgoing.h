/* What is coded and ready to go: as one transmission or, in auto, as the item of a session. */
#ifndef STATION_OUTGOING_H
#define STATION_OUTGOING_H

#include "codec/picture/coded_picture.h"
#include "station/climb.h"
#include "station/plan.h"
#include "station/transmission.h"
#include "tx/ladder_sound.h"

/* It owns all that it points to. Zeroed, it is none. */
typedef struct {
    still_picture *picture; /* at the size that it arrives in; NULL for a text or a file */
    bool lossy;
    const char *mode;
    double seconds; /* of a session, the least */
    transmission transmission;
    bool is_session;
    bool is_automatic; /* Nobody has pressed Send for it, so a radio waits for a clear channel. */
    item item;         /* In classic and SSTV it has no payload. */
    int count;         /* of the items in its transmission, of which `item` is the first */
    size_t lengths[STILL_MOST_ITEMS]; /* of their payloads */
    /* Where photographs sharpen, each of those items has a ladder, and `item` is a copy of its first size. */
    int ladder_count;
    ladder *ladders[STILL_MOST_ITEMS];
    ladder_plan stages; /* of the first ladder */
    climb *climb;       /* up that ladder, in a session; else NULL */
} outgoing;

/* What to send, beside the plan. */
typedef struct {
    still_item what;
    int number, of;      /* both 0 for a lone item */
    coded_picture *kept; /* may be NULL; if it has the picture from last time, that is not coded again */
} outgoing_source;

/* Carries out a plan that was made for such an item. This may take seconds. */
bool outgoing_make(outgoing *out, const outgoing_source *from, const plan *p, still_error *error);
/* Gives the first of them a sound that carries them all, and drops the rest. */
bool outgoing_join(outgoing *all, int count, const plan *p, still_error *error);
/* Codes the sizes that are still awaited, in this thread. */
void outgoing_code_sizes(outgoing *out);
/* Whether it goes sooner on a line with the upper band than on a cleaner one without. */
bool outgoing_gains_by_wideband(const outgoing *out);
void outgoing_drop(outgoing *out);

#endif
