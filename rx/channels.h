/* Receives from sound with several channels, when nobody knows which has the signal. Mixing them could cancel
 * it or add noise, so each has its own receiver, and of the copies of one transmission only the best is
 * reported. */
#ifndef RX_CHANNELS_H
#define RX_CHANNELS_H

#include "rx/listener.h"

typedef struct rx_channels rx_channels;

/* The sink has the handler, the ACKs' handlers and a shelf, which the channels share. */
rx_channels *rx_channels_create(int channels, int rate_hz, rx_sink sink, still_error *error);
/* A frame is one sample of each channel. */
void rx_channels_write(rx_channels *bank, const float *frames, size_t count);
void rx_channels_finish(rx_channels *bank);
/* The sink of the channel whose progress is being reported. */
const rx_sink *rx_channels_sink(const rx_channels *bank);
void rx_channels_destroy(rx_channels *bank);

#endif
