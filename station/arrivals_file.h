/* What a record of arrivals knows of unfinished items and of batches with gaps, as bytes. With it, an item
 * that is completed after a restart is still the same entry.
 *
 * The bytes are a mark, the batches, the items and a CRC-32. Each of the two lists begins with its length. */
#ifndef STATION_ARRIVALS_FILE_H
#define STATION_ARRIVALS_FILE_H

#include "codec/cursor.h"
#include "station/arrivals.h"

enum { ARRIVALS_FILE_MOST_BYTES = 1 << 15 };

bool arrivals_have_gaps(const arrivals *a);
void arrivals_write(const arrivals *a, buffer *out);
/* Adds what the record lacks, or nothing if it fails. The bytes are not trusted. */
bool arrivals_read(arrivals *a, cursor *in, still_error *error);

#endif
