/* Sends pictures on a port and waits until they have gone, with the transmitter keyed meanwhile. */
#ifndef UNIT_OUTPUT_TRANSMIT_H
#define UNIT_OUTPUT_TRANSMIT_H

#include "host/port/ptt.h"
#include "station/outgoing.h"
#include "unit/cli/choices.h"

/* What to say of a picture as it goes out. */
typedef struct {
    const char *name;
    char form[96];
} announcement;

/* `key` may be NULL. With announcements, it tells of each picture and shows its progress. */
bool transmit(const options *o, const port_request *request, ptt *key, outgoing *pictures, int count,
              const announcement *announcements, still_error *error);

#endif
