/* Reads and codes all that `send` is given, so that a bad item is found before the line is taken. */
#ifndef UNIT_OUTPUT_PREPARE_H
#define UNIT_OUTPUT_PREPARE_H

#include "station/batch.h"
#include "unit/output/stream.h"

/* What to say of an item as it goes out. */
typedef struct {
    const char *name;
    char form[96];
} announcement;

typedef struct {
    batch batch;
    announcement *announcements; /* one for each item, or NULL to say nothing */
    stream *stream; /* It has the pictures that follow the first, with --every; else it is NULL. */
} prepared;

/* The text comes first, and then the arguments. On failure it has said why. Either way the caller clears
 * `all`, which starts zeroed. */
exit_status prepare_all(const options *o, const plan *how, prepared *all);
/* As stream_feed(), whether or not there is a stream. */
driver_status prepared_feed(const prepared *all, driver *d, still_error *error);
void prepared_clear(prepared *all);

#endif
