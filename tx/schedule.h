/* Plans the parts of a sound that goes one way.
 *
 * A lone item is one part. Several take turns, in rounds. The first round gives each what a good path needs,
 * so that such a path has them one after the other. The next few give each a third of that, for a path that
 * is a little worse and for a listener who came late. Later rounds are long again, since a poor path needs
 * many bursts to read a header.
 *
 * A short item can afford a mixed sound, in which the kinds of burst take turns. Its bursts are numbered in
 * one series and all name the same last one, so that any receiver takes them for one sending. */
#ifndef TX_SCHEDULE_H
#define TX_SCHEDULE_H

#include "tx/pace.h"
#include "tx/parts.h"

/* The index at which a sound is to start, in a format that has verses. It is no later than `latest`. */
uint32_t schedule_random_verse(const waveform *w, uint32_t latest);
/* Fills `parts` with so many bursts in all, in the oldest format that will do. */
void schedule_parts(const item *items, int count, const waveform *w, int bursts, buffer *parts);

/* Whether it is a text or a file that is short enough for a mixed sound, with no limit of time. */
bool schedule_can_mix(const item *items, int count, const link_options *options);
/* The sound begins with the kind that is given. */
void schedule_mixed_parts(const item *it, const waveform *leading, int times, buffer *parts);

#endif
