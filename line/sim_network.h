/* The packet network of the simulated line: lost packets, and a jitter buffer.
 *
 * Packets of 20 ms are lost in runs (Gilbert's model). A lost one is concealed much as G.711 Appendix I does:
 * the latest 10 ms is repeated, and fades away. The jitter buffer is a delay line whose length jumps at
 * random times, so that it skips or repeats a few milliseconds. */
#ifndef LINE_SIM_NETWORK_H
#define LINE_SIM_NETWORK_H

#include "codec/random.h"
#include "line/dsp.h"

enum { NETWORK_MOST_DELAY_MS = 128 };

typedef struct {
    double loss_share, slip_chance;
    rng random;
    int64_t position;
    int rate_hz;
    int delay, most_delay; /* in samples */
    bool lost;
    float past[NETWORK_MOST_DELAY_MS * WIDEBAND_HZ / 1000];
} sim_network;

/* `jitter_s` is the mean time between slips, or 0 for none. */
void sim_network_start(sim_network *n, double loss_percent, double jitter_s, int rate_hz, uint64_t seed);
float sim_network_run(sim_network *n, float sample);

#endif
