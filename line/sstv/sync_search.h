/* Finds a picture whose header was missed, by the rhythm of its sync pulses.
 *
 * The latest lines are laid over each other at each mode's length. A pulse that stands out must then be as
 * long as that mode's sync, with a picture's steady sound between. */
#ifndef LINE_SSTV_SYNC_SEARCH_H
#define LINE_SSTV_SYNC_SEARCH_H

#include "line/sstv/iq_buffer.h"

enum { SEARCH_TUNINGS = 3, SEARCH_KEPT_MS = 12000 };

/* Starts zeroed. */
typedef struct {
    int64_t end_ms;
    float shares[SEARCH_TUNINGS][SEARCH_KEPT_MS]; /* of a sync tone, for each millisecond */
} sync_search;

/* Call it about once a second. It takes nothing from before `since`. */
bool sync_search_find(sync_search *r, const iq_buffer *t, double since, sstv_start *start);

#endif
