#include "line/sim_network.h"

enum { PACKET = LINE_RATE_HZ / 50, REPEATED = LINE_RATE_HZ / 100, LEAST_SLIP = 3 * LINE_RATE_HZ / 1000 };
#define MEAN_RUN 1.5 /* packets */
#define FADE 0.8F    /* with each repeat */

void sim_network_start(sim_network *n, double loss_percent, double jitter_s, uint64_t seed)
{
    *n = (sim_network){loss_percent / 100, jitter_s > 0 ? 1 / (jitter_s * LINE_RATE_HZ) : 0, {seed}};
}

static float sample_before(const sim_network *n, int age)
{
    return n->past[(n->position + NETWORK_MOST_DELAY - age) % NETWORK_MOST_DELAY];
}

float sim_network_run(sim_network *n, float sample)
{
    if (n->loss_share > 0 && n->position % PACKET == 0)
        n->lost = rng_uniform(&n->random) <
                  (n->lost ? 1 - 1 / MEAN_RUN : n->loss_share / (1 - n->loss_share) / MEAN_RUN);
    n->past[n->position % NETWORK_MOST_DELAY] = n->lost ? FADE * sample_before(n, REPEATED) : sample;
    if (n->slip_chance > 0 && rng_uniform(&n->random) < n->slip_chance) {
        const int size = LEAST_SLIP + rng_below(&n->random, PACKET + 1 - LEAST_SLIP);
        const bool skips =
            n->delay + size >= NETWORK_MOST_DELAY || (n->delay >= size && rng_below(&n->random, 2));
        n->delay += skips ? -size : size;
    }
    const float out = sample_before(n, n->delay);
    n->position++;
    return out;
}
