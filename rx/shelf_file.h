/* A shelf's unfinished receptions as bytes, so that a later run of the program can complete them.
 *
 * The bytes are a mark, the number of receptions, the receptions from the oldest on, and a CRC-32. A
 * reception is its key and what has been heard of it. Those of a session are left out, as a session's number
 * is never used again. */
#ifndef RX_SHELF_FILE_H
#define RX_SHELF_FILE_H

#include "rx/shelf.h"

enum { SHELF_FILE_MOST_BYTES = SHELF_MOST_BYTES };

/* Adds to `out`, or adds nothing if nothing is unfinished. The newest get the room first. */
void shelf_write(const shelf *s, buffer *out);
/* Adds to what the shelf has, and counts no hearing twice. The bytes are not trusted. */
bool shelf_read(shelf *s, const uint8_t *bytes, size_t size, still_error *error);

#endif
