/* Sends pictures on a port and waits until they have gone, with the transmitter keyed meanwhile. */
#ifndef UNIT_OUTPUT_TRANSMIT_H
#define UNIT_OUTPUT_TRANSMIT_H

#include "unit/cli/choices.h"
#include "host/port/ptt.h"

/* `key` may be NULL. With `names`, it tells of each picture and shows its progress. */
bool transmit(const options *o, const port_request *request, ptt *key, transmission *transmissions, int count,
              char *const *names, still_error *error);

#endif
