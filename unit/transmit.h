/* Sends pictures on a port and waits until they have gone, with the transmitter keyed meanwhile. */
#ifndef UNIT_TRANSMIT_H
#define UNIT_TRANSMIT_H

#include "unit/keying.h"
#include "unit/voice.h"

/* `key` may be NULL. With `names`, it tells of each picture and shows its progress. */
bool transmit(const options *o, const port_request *request, ptt *key, voice *voices, int count,
              char *const *names, still_error *error);

#endif
