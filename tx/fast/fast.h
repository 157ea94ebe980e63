/* Sending in the fast modes: what a call shares with a plain transmission. */
#ifndef TX_FAST_FAST_H
#define TX_FAST_FAST_H

#include "tx/fast/packet_list.h"
#include "tx/modes.h"

/* Codes the picture to suit the options in that mode. `baud` is 0 for sound. */
bool fast_message(const still_picture *picture, const still_tx_options *options, const ofdm_mode *mode,
                  int baud, buffer *message, still_error *error);
/* The whole transmission in mode number `variant`, as a packet list's `out`. */
bool fast_packets(int variant, const still_picture *picture, const still_tx_options *options, int baud,
                  buffer *out, still_error *error);
/* Takes the list's frames over. */
still_tx *fast_sound(packet_list *b, double level_db, still_error *error);

#endif
