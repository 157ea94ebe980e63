#include "line/sim_network.h"

enum { PACKET_MS = 20, REPEATED_MS = 10, LEAST_SLIP_MS = 3 };
#define MEAN_RUN 1.5 /* packets */
#define FADE 0.8F    /* with each repeat */

void sim_network_start(sim_network *n, double loss_percent, double jitter_s, int rate_hz, uint64_t seed)
{
    *n = (sim_network){.loss_share = loss_percent / 100,
                       .slip_chance = jitter_s > 0 ? 1 / (jitter_s * rate_hz) : 0,
                       .random = {.state = seed},
                       .rate_hz = rate_hz,
                       .most_delay = NETWORK_MOST_DELAY_MS * rate_hz / 1000};
}

static float sample_before(const sim_network *n, int age)
{
    return n->past[(n->position + n->most_delay - age) % n->most_delay];
}

float sim_network_run(sim_network *n, float sample)
{
    const int per_ms = n->rate_hz / 1000;
    const int packet = PACKET_MS * per_ms, least_slip = LEAST_SLIP_MS * per_ms;
    if (n->loss_share > 0 && n->position % packet == 0)
        n->lost = rng_uniform(&n->random) <
                  (n->lost ? 1 - 1 / MEAN_RUN : n->loss_share / (1 - n->loss_share) / MEAN_RUN);
    n->past[n->position % n->most_delay] = n->lost ? FADE * sample_before(n, REPEATED_MS * per_ms) : sample;
    if (n->slip_chance > 0 && rng_uniform(&n->random) < n->slip_chance) {
        const int size = least_slip + rng_below(&n->random, packet + 1 - least_slip);
        const bool skips = n->delay + size >= n->most_delay || (n->delay >= size && rng_below(&n->random, 2));
        n->delay += skips ? -size : size;
    }
    const float out = sample_before(n, n->delay);
    n->position++;
    return out;
}
