/* Gathers the bytes of one payload from packets of any sizes, in any order, and rebuilds lost ones from
 * spares. */
#ifndef RX_FAST_STORE_H
#define RX_FAST_STORE_H

#include "codec/cursor.h"
#include "codec/fast/packet.h"

typedef struct store store;

store *store_create(size_t length);
/* A packet of data or a spare. One that does not fit the payload is ignored. */
void store_add(store *s, const packet *p);
const uint8_t *store_bytes(const store *s);
/* How many bytes it has from the start on, and in all. */
size_t store_prefix(const store *s);
size_t store_count(const store *s);
/* If there are too many gaps, the last one given covers all the rest. */
void store_gaps(const store *s, ack *a);
/* The bytes that it has, without its spares. Reading adds to those. */
void store_write(const store *s, buffer *out);
void store_read(store *s, cursor *in);
size_t store_memory(const store *s);
void store_destroy(store *s);

#endif
