/* Sending in the fast modes, which are format version 1. */
#ifndef TX_FAST_FAST_H
#define TX_FAST_FAST_H

#include "tx/fast/packet_list.h"
#include "tx/modes.h"

/* The whole transmission of an item, as a packet list's `out`. With a baud rate, that is characters. */
bool fast_packets(const item *it, const link_options *options, buffer *out, still_error *error);
/* Takes the list's frames over. */
still_tx *fast_sound(packet_list *list, double level_db, still_error *error);

#endif
