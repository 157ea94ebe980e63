/* Calls an address over SIP, sends pictures, and hangs up. A picture that the far end sends meanwhile is
 * saved in the current folder. */
#ifndef UNIT_OUTPUT_DIAL_H
#define UNIT_OUTPUT_DIAL_H

#include "unit/cli/options.h"
#include "unit/output/batch.h"

/* It says how each went. */
exit_status dial_and_send(const options *o, const batch *all);

#endif
