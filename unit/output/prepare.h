/* Reads and codes all that `send` is given, so that a bad item is found before the line is taken. */
#ifndef UNIT_OUTPUT_PREPARE_H
#define UNIT_OUTPUT_PREPARE_H

#include "station/batch.h"
#include "unit/cli/options.h"

/* What to say of an item as it goes out. */
typedef struct {
    const char *name;
    char form[96];
} announcement;

typedef struct {
    batch batch;
    announcement *announcements; /* one for each item, or NULL to say nothing */
} prepared;

/* The text comes first, and then the arguments. On failure it has said why. Either way the caller clears
 * `all`, which starts zeroed. */
exit_status prepare_all(const options *o, const settings *s, prepared *all);
void prepared_clear(prepared *all);

#endif
