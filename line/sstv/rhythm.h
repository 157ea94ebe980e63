/* Finds a picture whose header was missed, by the rhythm of its sync pulses.
 *
 * The latest lines are laid over each other at each mode's length. A pulse that stands out must then be as
 * long as that mode's sync, with a picture's steady sound between. */
#ifndef LINE_SSTV_RHYTHM_H
#define LINE_SSTV_RHYTHM_H

#include "line/sstv/tape.h"

enum { RHYTHM_TUNINGS = 3, RHYTHM_KEPT_MS = 12000 };

/* Starts zeroed. */
typedef struct {
    int64_t end_ms;
    float shares[RHYTHM_TUNINGS][RHYTHM_KEPT_MS]; /* of a sync tone, for each millisecond */
} rhythm;

/* Call it about once a second. It takes nothing from before `since`. */
bool rhythm_find(rhythm *r, const tape *t, double since, sstv_start *start);

#endif
