/* Adds to a final report what the receiver cannot know: the time, and the frequency that the radio is on. */
#ifndef UNIT_OUTPUT_STAMP_H
#define UNIT_OUTPUT_STAMP_H

#include "rx/rx.h"
#include "unit/cli/options.h"

bool stamp_check(const options *o, still_error *error);
/* It may wait for rigctld. The copy borrows the report's content. */
still_report stamped(const options *o, const still_report *report);

#endif
