/* The numbers of the items that a batch still lacks, as runs. */
#ifndef STATION_GAPS_H
#define STATION_GAPS_H

#include "codec/buffer.h"
#include "rx/rx.h"

enum { GAPS_LAST_NUMBER = UINT16_MAX }; /* An item's number has two bytes on the line. */

/* All of 1 to `count`. */
still_gaps gaps_of_all(int count);
bool gaps_have(const still_gaps *g, int number);
int gaps_size(const still_gaps *g);
/* With no room for another run, the number stays. That takes a batch of more than STILL_MOST_ITEMS. */
void gaps_remove(still_gaps *g, int number);
/* Adds a run after the others. False if it is out of order, or there is no room. */
bool gaps_append(still_gaps *g, long first, long last);

/* Such as "2-2,4-7". Reading stops at what makes no sense. */
void gaps_write(const still_gaps *g, buffer *out);
still_gaps gaps_read(const char *text);

#endif
