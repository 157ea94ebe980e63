/* Tells a stream that stalled from a signal that was lost. Both are a silence. After a loss the pulses go on
 * in step with the clock; after a stall they go on where they stopped, so the silence is cut out of the
 * buffer.
 *
 * A silence of a whole number of lines fits both. It was a stall if there are lines left over at the
 * picture's end. */
#ifndef LINE_SSTV_STALL_H
#define LINE_SSTV_STALL_H

#include "line/sstv/track.h"

enum { STALL_MOST_DOUBTFUL = 16 };

typedef struct {
    int64_t from, to;
} silence;

/* Zero it for each picture. */
typedef struct {
    int64_t scanned;
    silence latest; /* `from` is 0 if there is none, and `to` while it lasts */
    silence doubtful[STALL_MOST_DOUBTFUL];
    int doubts;
    int64_t removed; /* samples in all */
} stall_finder;

/* Call it as sound comes. Cutting a stall out moves all before it to later times, and takes the track back to
 * there. */
void stall_follow(stall_finder *s, iq_buffer *t, track *k, float usual_power);

#endif
