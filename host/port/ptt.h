/* Keys a transmitter with the RTS or DTR line of a serial port.
 *
 * A stuck transmitter is the worst thing that can happen here. So a second process holds the port too, and
 * releases the key if this one dies in any way, or stops renewing it for five seconds. */
#ifndef HOST_PORT_PTT_H
#define HOST_PORT_PTT_H

#include "host/system.h"

typedef struct ptt ptt;

/* PORT:rts or PORT:dtr, with a minus before the line's name if low is keyed. */
bool ptt_check(const char *spec, still_error *error);
/* Leaves it released. */
ptt *ptt_open(const char *spec, still_error *error);
/* While it is keyed, call this again at least every few seconds. NULL is a key that is not there. */
bool ptt_set(ptt *p, bool keyed, still_error *error);
/* False once it has failed. */
bool ptt_works(const ptt *p);
/* Releases it. */
void ptt_close(ptt *p);

#endif
