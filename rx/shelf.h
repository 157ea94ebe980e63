/* Holds the receptions that are not arriving now, so that what has come of one item is not lost to another,
 * to the end of a recording, or to the end of a call.
 *
 * It keeps the latest SHELF_PLACES unfinished ones, in SHELF_MOST_BYTES. Past that size, the largest gives up
 * its weakest bursts, and if that is not enough the oldest goes. It also remembers as many finished ones, so
 * that the rest of their sound is not taken for a new sending. */
#ifndef RX_SHELF_H
#define RX_SHELF_H

#include "rx/reception.h"

enum { SHELF_PLACES = STILL_MOST_ITEMS, SHELF_MOST_BYTES = 32 << 20 };

enum { ANY_CHANNEL = -1 };

typedef struct shelf shelf;

shelf *shelf_create(still_error *error);
/* Records a new reception, which may be NULL, as in use by a listener. It returns that. */
reception *shelf_register(shelf *s, reception *r);
/* Destroys one that is in use. */
void shelf_discard(shelf *s, reception *r);
/* Takes over a reception, which may be NULL. Only the receiver of that channel can have it back. */
void shelf_put(shelf *s, reception *r, int channel);
/* NULL if the shelf has no such reception for that channel. */
const reception *shelf_find(const shelf *s, const item_key *key, int channel);
/* The same, but it is then in use, and no longer on the shelf. */
reception *shelf_take(shelf *s, const item_key *key, int channel);
/* A listener turns to another item. This pauses `current`, which may be NULL, and leaves it on the sink's
 * shelf. It gives back the reception with that key, or NULL if there is none. */
reception *shelf_exchange(rx_sink *sink, reception *current, const item_key *key, double now);
/* The sound that follows is from another source, with its own channels and its own time. */
void shelf_change_source(shelf *s);
/* Whether any channel has finished the item, on this source. */
bool shelf_has_finished(const shelf *s, const item_key *key);
/* Gives those that are unfinished: the ones in use, and then the others from the newest on. NULL after the
 * last. */
reception *shelf_unfinished_at(const shelf *s, int index);
/* The item has come whole by another way, so what it has of that is of no more use. */
void shelf_forget(shelf *s, uint64_t identity);
/* The photograph has come, so its unfinished sizes need not outlast the program. */
void shelf_note_photograph(shelf *s, uint32_t photograph);
/* The bytes that count against SHELF_MOST_BYTES. */
size_t shelf_memory(const shelf *s);
void shelf_destroy(shelf *s);

#endif
