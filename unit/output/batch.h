/* The pictures that one command sends. */
#ifndef UNIT_OUTPUT_BATCH_H
#define UNIT_OUTPUT_BATCH_H

#include "station/station.h"

/* What to say of a picture as it goes out. */
typedef struct {
    const char *name;
    char form[96];
} announcement;

typedef struct {
    outgoing *pictures;
    const announcement *announcements; /* one for each, or NULL to say nothing */
    int count;
} batch;

/* Numbers the pictures, and hands them all to the station. */
bool batch_send(const batch *all, station *s, still_error *error);

static inline const announcement *batch_announcement(const batch *all, const item *it)
{
    return &all->announcements[it->number - 1];
}

#endif
