/* Calls an address over SIP, sends items, and hangs up. What the far end sends meanwhile is
 * saved in the current folder. */
#ifndef UNIT_OUTPUT_DIAL_H
#define UNIT_OUTPUT_DIAL_H

#include "unit/cli/options.h"
#include "unit/output/prepare.h"

/* It says how each went. The passphrase, which may be NULL, is for what comes back. */
exit_status dial_and_send(const options *o, const prepared *all, const char *passphrase);

#endif
