/* Sends pictures one way on a port, and waits until they have gone. */
#ifndef UNIT_OUTPUT_TRANSMIT_H
#define UNIT_OUTPUT_TRANSMIT_H

#include "host/port/ptt.h"
#include "unit/cli/choices.h"
#include "unit/output/prepare.h"

/* `key` may be NULL. If the batch has announcements, it tells of each picture and shows its progress. */
bool transmit(const options *o, const port_request *request, ptt *key, const prepared *all,
              still_error *error);

#endif
