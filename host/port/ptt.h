/* Push to talk: keys a transmitter.
 *
 * A stuck transmitter is the worst thing that can happen here. So the key is held by a second process, the
 * guard. It releases the key if this one dies in any way, or stops renewing it for five seconds. While the
 * key is up, it sets the line again ten times a second, and takes up an adapter that has been plugged in
 * again. */
#ifndef HOST_PORT_PTT_H
#define HOST_PORT_PTT_H

#include "host/system.h"

typedef struct ptt ptt;

/* host/port/key.h has the forms. */
bool ptt_check(const char *spec, still_error *error);
/* Leaves it released. Whenever a release fails, the guard writes a warning to `alarm_fd`. */
ptt *ptt_open(const char *spec, int alarm_fd, still_error *error);
/* While it is keyed, call this again at least every few seconds. NULL is a key that is not there. After a
 * failure it is released as soon as it can be, and may be used again. */
bool ptt_set(ptt *p, bool keyed, still_error *error);
/* Releases it. */
void ptt_close(ptt *p);

#endif
