/* Finds a picture whose header was missed, by the period of its sync pulses.
 *
 * The method is epoch folding. For each millisecond and tuning it keeps the share of the power that is a sync
 * tone, and adds up the latest lines at each mode's length. A pulse that stands out must then be as long as
 * that mode's sync, be the only one in its line and the lowest tone there, and have a picture's steady sound
 * between. All this is done only for sound with a constant envelope, so that an idle line costs nothing.
 * Times are in samples at IQ_RATE_HZ, unless their names say milliseconds. */
#ifndef LINE_SSTV_SYNC_SEARCH_H
#define LINE_SSTV_SYNC_SEARCH_H

#include "line/sstv/iq_buffer.h"

enum {
    SEARCH_STEP_HZ = 120,
    SEARCH_UPRIGHT_TUNINGS = 2 * MOST_OFFSET_HZ / SEARCH_STEP_HZ + 1,
    SEARCH_TUNINGS = SEARCH_UPRIGHT_TUNINGS + (MOST_MIRROR_HZ - LEAST_MIRROR_HZ) / SEARCH_STEP_HZ + 1,
    SEARCH_KEPT_MS = 14000,
};

/* Starts zeroed. */
typedef struct {
    int64_t end_ms;
    int tries; /* in a row, on steady sound */
    float shares[SEARCH_TUNINGS][SEARCH_KEPT_MS];
} sync_search;

/* Call it about once a second. It takes nothing from before `since`. */
bool sync_search_find(sync_search *r, const iq_buffer *t, double since, sstv_start *start);

#endif
