/* Keeps count of what has begun to arrive and is not whole, so that the user can be told what is missing. */
#ifndef UNIT_OUTPUT_TALLY_H
#define UNIT_OUTPUT_TALLY_H

#include "codec/buffer.h"
#include "rx/rx.h"

/* It starts zeroed. */
typedef struct {
    buffer batches;    /* those that have gaps */
    buffer unfinished; /* the lone texts, files and sealed items that are not whole */
    bool has_told;     /* of something that is missing */
} tally;

/* Takes every report of a station. It tells what earlier batches lack once a later one is whole. */
void tally_note(tally *t, const still_report *report);
/* Tells what is still missing, and forgets it. */
void tally_tell(tally *t);
void tally_clear(tally *t);

#endif
