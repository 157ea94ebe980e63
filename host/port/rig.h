/* Asks a radio through Hamlib's rigctld. A `spec` is as for a key: rigctld[:HOST[:PORT]]. The code is in
 * key_rigctld.c. */
#ifndef HOST_PORT_RIG_H
#define HOST_PORT_RIG_H

#include "codec/base.h"

bool rig_is_named(const char *spec);
/* It makes a connection of its own. */
bool rig_ask_frequency(const char *spec, double *hz, still_error *error);

#endif
