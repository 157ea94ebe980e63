/* Plans the parts of a sound that goes one way.
 *
 * A lone item is one part. Several take turns, in rounds. The first round gives each what a good path needs,
 * so that such a path has them one after the other. The next few give each a third of that, for a path that
 * is a little worse and for a listener who came late. Later rounds are long again, since a poor path needs
 * many bursts to read a header. */
#ifndef TX_SCHEDULE_H
#define TX_SCHEDULE_H

#include "tx/pace.h"
#include "tx/parts.h"

/* The index at which a sound of so many bursts is to start, in a format that has verses. */
uint32_t schedule_random_start(const waveform *w, int bursts);
/* Fills `parts` with so many bursts in all, in the oldest format that will do. */
void schedule_parts(const item *items, int count, const waveform *w, int bursts, buffer *parts);

#endif
