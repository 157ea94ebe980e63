/* Follows a sound of `any` whose header is known, and gives its bursts to the sink.
 *
 *     idle --(a header)--> going back --(the first burst)--> going forwards --(the last burst)--> idle
 *
 * Going back, it only learns the path and finds where the sound began, so the time that the header took is
 * not lost. Either way it gives up after too many bursts are missed. A burst counts only if its index and its
 * header are those expected, so sounds never mix. */
#ifndef LINE_ANY_LOCK_H
#define LINE_ANY_LOCK_H

#include "line/any/tracker.h"

typedef enum { LOCK_IDLE, LOCK_GOING_BACK, LOCK_GOING_FORWARDS } lock_state;

/* It starts zeroed. */
typedef struct {
    lock_state state;
    part_header header;
    coded_header coded;
    const waveform *band;
    any_tracker tracker;
    int index;            /* of the burst in hand */
    int misses;           /* in a row */
    any_tracker earliest; /* on the earliest burst that was found */
    int earliest_index;
} any_lock;

/* `found` is on the burst with that index. */
void lock_start(any_lock *l, const waveform *band, const any_tracker *found, const part_header *header,
                int index);
/* Whether the detection is of the sound that it is following, and following well. */
bool lock_holds(const any_lock *l, const any_detection *found);
/* Reads one burst. It goes back to none that starts before `earliest`. If it gives the burst to the sink, it
 * returns the burst's time, and else NaN. `reading` and `burst` are room to work in. */
double lock_step(any_lock *l, const burst_reader *reader, burst_reading *reading, soft_burst *burst,
                 double earliest, const burst_sink *sink);

#endif
