/* A batch as a page hands it over: first how to send, and then one item after another. It has its own copy of
 * the settings, so that nothing which the user changes afterwards reaches it. */
#ifndef STATION_COMPOSITION_H
#define STATION_COMPOSITION_H

#include "station/batch.h"

/* It starts zeroed. */
typedef struct {
    unsigned number; /* This changes with each beginning. */
    plan plan;
    buffer passphrase; /* until the last item has been sealed */
    batch batch;
    still_picture *latest; /* the item that was added last, as it will arrive; NULL if it is no picture */
} composition;

/* Drops what it held. The passphrase may be empty. */
bool composition_begin(composition *c, plan_request request, plan_line line, const char *passphrase,
                       int items, still_error *error);
/* A picture has the plan's shape. It writes the JSON keys `width`, `height`, `lossy` and
 * `bytes`, of the item as it is sent. With `sharpening` it has many sizes, and its sides are only those of
 * `latest`. */
bool composition_add(composition *c, const still_item *what, const char *caption, buffer *json,
                     still_error *error);
/* Gives the batch to the caller, who clears it. False unless it has all its items. */
bool composition_take(composition *c, batch *all, still_error *error);
void composition_clear(composition *c);

#endif
