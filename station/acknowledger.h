/* The receiver's side of a session: chooses the ACK that is owed to the far end, and when it goes.
 *
 * A receiver can only say that an item is received. The ACK says that it is kept, and so lets the sender
 * report it as delivered, only after the front end has said so. */
#ifndef STATION_ACKNOWLEDGER_H
#define STATION_ACKNOWLEDGER_H

#include "codec/ack.h"

enum { ACKNOWLEDGER_REMEMBERED = 80 }; /* more than the finished items that a shelf knows */

/* It starts zeroed. */
typedef struct {
    bool owes;
    ack owed;
    double asked_at;
    uint64_t kept[ACKNOWLEDGER_REMEMBERED]; /* the identities of the latest items that were kept */
    int next_place;
} acknowledger;

/* A receiver has heard the far end ask, and this is its reply. Each channel's receiver may offer one. */
void acknowledger_offer(acknowledger *a, const ack *reply, double now);
/* Records whether the front end has kept the item. */
void acknowledger_note(acknowledger *a, uint64_t identity, bool kept);
bool acknowledger_has_kept(const acknowledger *a, uint64_t identity);
/* Whether an ACK would go now, if the transmitter were free. */
bool acknowledger_is_due(const acknowledger *a, double now);
/* True if an ACK is to go now. It is then no longer owed. */
bool acknowledger_take_due(acknowledger *a, double now, ack *due);

#endif
