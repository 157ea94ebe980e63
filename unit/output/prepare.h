/* Reads and codes all that `send` is given, so that a bad item is found before the line is taken. */
#ifndef UNIT_OUTPUT_PREPARE_H
#define UNIT_OUTPUT_PREPARE_H

#include "unit/cli/options.h"
#include "unit/output/batch.h"

/* The text comes first, and then the arguments. On failure it has said why. Either way the caller clears the
 * batch. */
exit_status prepare_batch(const options *o, const settings *s, batch *all);

#endif
