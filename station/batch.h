/* All that goes out for one command, or for one press of Send. The items are coded one by one, and share one
 * sound where the mode allows it. */
#ifndef STATION_BATCH_H
#define STATION_BATCH_H

#include "station/outgoing.h"

/* Zeroed, it is empty. */
typedef struct {
    int items, added;
    outgoing *outgoing;
    int count; /* of those; one may hold several items */
} batch;

/* Makes room for so many items. */
bool batch_open(batch *b, int items, still_error *error);
/* Codes the next item, which may take seconds. A picture has the plan's shape. It returns what
 * was made, which is valid until the next call. `kept` is as in an outgoing_source. */
const outgoing *batch_add(batch *b, const still_item *what, const plan *p, coded_picture *kept,
                          still_error *error);
/* Call it once, after the last item. */
bool batch_finish(batch *b, const plan *p, still_error *error);
/* All three steps, for one picture. The caller clears the batch, even on failure. */
bool batch_of_picture(batch *b, const still_picture *picture, const plan *p, coded_picture *kept,
                      still_error *error);
void batch_clear(batch *b);

#endif
