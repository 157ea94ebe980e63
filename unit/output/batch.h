/* All that one command sends. */
#ifndef UNIT_OUTPUT_BATCH_H
#define UNIT_OUTPUT_BATCH_H

#include "station/station.h"

/* What to say of an item as it goes out. */
typedef struct {
    const char *name;
    char form[96];
} announcement;

typedef struct {
    outgoing *outgoing;
    int count;                   /* of those; one may hold several items */
    announcement *announcements; /* one for each item, or NULL to say nothing */
} batch;

/* Makes room for so many items. */
bool batch_open(batch *all, int count, still_error *error);
/* Hands them all to the station. */
bool batch_send(const batch *all, station *s, still_error *error);
void batch_clear(batch *all);

/* That of the item, and after it those of the others in its sound. */
static inline const announcement *batch_announcement(const batch *all, const item *it)
{
    return &all->announcements[it->number - 1];
}

#endif
