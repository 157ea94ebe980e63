/* The picture that the route `send` sends, as a batch of one. A change redoes only what it must: a new
 * caption or mode neither reads the picture again nor codes it again. */
#ifndef UNIT_PANEL_DRAFT_H
#define UNIT_PANEL_DRAFT_H

#include "station/batch.h"

/* Gives the user's picture in that shape. */
typedef struct {
    still_picture *(*load)(const void *user, still_shape shape, still_error *error);
    const void *user;
    bool fresh; /* it is another picture than last time */
} draft_source;

/* What there is to tell of it. */
typedef struct {
    settings settings;
    still_picture *picture; /* at the size that it arrives in */
    double seconds;         /* NaN until it has been coded */
    bool is_coded, lossy;
    bool sent;        /* The picture has been sent in its present form. */
    unsigned version; /* This changes with anything else here. */
} draft_view;

/* Starts zeroed, but for `line`. */
typedef struct {
    plan_line line;
    draft_view view;
    still_shape shape;
    still_picture *source;
    coded_picture coded;
} draft;

/* Changes all or nothing. It may take seconds, unless `later` leaves the coding until it is needed. */
bool draft_change(draft *d, const settings *s, draft_source from, bool later, still_error *error);
/* The batch for the line, or for a sound file. The caller clears it, even on failure. */
bool draft_batch(draft *d, bool for_file, batch *b, still_error *error);
void draft_clear(draft *d);

#endif
