/* Sending in the fast modes: what a call shares with a plain transmission. */
#ifndef TX_FAST_FAST_H
#define TX_FAST_FAST_H

#include "tx/fast/burst.h"
#include "tx/modes.h"

/* Codes the picture to suit the options in that mode. `baud` is 0 for sound. */
bool fast_message(const still_picture *picture, const still_tx_options *options, const ofdm_mode *mode,
                  int baud, buffer *message, still_error *error);
/* The whole transmission in mode number `variant`, as a burst's `out`. */
bool fast_packets(int variant, const still_picture *picture, const still_tx_options *options, int baud,
                  buffer *out, still_error *error);
/* Takes the burst's frames over. */
still_tx *fast_sound(burst *b, double level_db, still_error *error);

#endif
