/* Dials, sends pictures, says how it went, and hangs up. */
#ifndef UNIT_OUTPUT_DIAL_H
#define UNIT_OUTPUT_DIAL_H

#include "station/outgoing.h"
#include "unit/output/transmit.h"

/* Takes the pictures over, as far as it gets. */
exit_status dial_and_send(const options *o, outgoing *pictures, const announcement *announcements, int count);

#endif
