/* The receiver's table of modes. A row listens for one family of them. All rows hear the line, except while
 * one is sure that the sound is its own. */
#ifndef RX_LISTENER_H
#define RX_LISTENER_H

#include "rx/sink.h"

/* Listeners hear 20 ms at a time. */
enum {
    RX_BLOCKS_A_SECOND = 50,
    RX_NARROW_BLOCK = NARROWBAND_HZ / RX_BLOCKS_A_SECOND,
    RX_WIDE_BLOCK = WIDEBAND_HZ / RX_BLOCKS_A_SECOND,
    RX_KEPT_BLOCKS = 32,
};

/* The same sound at both rates. */
typedef struct {
    int64_t number; /* It skips ahead after a rest. */
    const float *narrow, *wide;
} rx_block;

typedef struct {
    bool hears_wideband; /* If not, its blocks have only the narrow band. */
    void *(*create)(rx_sink *sink, still_error *error);
    /* True claims the line for the next block. */
    bool (*hear)(void *listener, const rx_block *block);
    /* Ends any picture in progress. */
    void (*finish)(void *listener);
    void (*destroy)(void *listener);
    /* Its claim may outlast its signal by this many blocks, at most RX_KEPT_BLOCKS. The others then hear
     * those blocks first, in case their own signal began in them. */
    int claim_lag_blocks;
} rx_family;

extern const rx_family rx_classic, rx_fast, rx_bursts, rx_sstv;

/* The lowest rate at which every listener hears all that a source of that rate has. */
int rx_rate_for(int source_hz);
/* As still_rx_create(), for sound at NARROWBAND_HZ or WIDEBAND_HZ. */
still_rx *rx_create(int rate_hz, rx_sink sink, still_error *error);
rx_sink *rx_sink_of(still_rx *rx);

#endif
