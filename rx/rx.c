#include "rx/listener.h"

#include <stdlib.h>

static const rx_family *const families[] = {&rx_classic, &rx_fast, &rx_any, &rx_sstv};

enum {
    FAMILIES = COUNT(families),
    KEPT_BLOCKS = 32, /* a listener that was resting hears these first, in case its signal began in them */
    PATIENCE_BLOCKS = 100 /* of another's claim, after which a listener's own picture is over */
};

struct still_rx {
    rx_outlet outlet;
    void *listeners[FAMILIES];
    int64_t heard[FAMILIES], blocks;
    int owner; /* the family that claims the line, or -1 */
    float offset;
    int filled;
    float kept[KEPT_BLOCKS][RX_BLOCK];
};

still_rx *still_rx_create(still_rx_handler *handler, void *user, still_error *error)
{
    if (!handler) {
        error_set(error, "a receiver needs a handler");
        return NULL;
    }
    still_rx *rx = allocate(1, sizeof *rx, error);
    if (!rx)
        return NULL;
    rx->outlet = (rx_outlet){.handler = handler, .user = user};
    rx->owner = -1;
    for (int f = 0; f < FAMILIES; f++)
        if (!(rx->listeners[f] = families[f]->create(&rx->outlet, error))) {
            still_rx_destroy(rx);
            return NULL;
        }
    return rx;
}

rx_outlet *rx_outlet_of(still_rx *rx)
{
    return &rx->outlet;
}

/* Takes out the offset, and what could upset the arithmetic: NaN, huge values, and ones so small they are
 * slow. */
static void clean(still_rx *rx, float *restrict block)
{
    quad sum = {0};
    for (int i = 0; i < RX_BLOCK; i++)
        block[i] = fabsf(block[i]) > 1e-9F ? clampf(block[i], -8, 8) : 0;
    for (int i = 0; i < RX_BLOCK; i += 4)
        sum += quad_load(block + i);
    const float mean = quad_sum(sum) / RX_BLOCK;
    /* A ramp, as a step would be a click. */
    const float slope = fabsf(mean - rx->offset) > 1e-8F ? (mean - rx->offset) / (8 * RX_BLOCK) : 0;
    for (int i = 0; i < RX_BLOCK; i++)
        block[i] -= rx->offset + slope * (float)i;
    rx->offset += slope * RX_BLOCK;
}

static void hear_block(still_rx *rx)
{
    clean(rx, rx->kept[rx->blocks++ % KEPT_BLOCKS]);
    rx->filled = 0;
    for (int f = 0; f < FAMILIES; f++) {
        if (rx->owner >= 0 && rx->owner != f) {
            if (rx->blocks - rx->heard[f] == PATIENCE_BLOCKS)
                families[f]->finish(rx->listeners[f]);
            continue;
        }
        if (rx->heard[f] < rx->blocks - KEPT_BLOCKS)
            rx->heard[f] = rx->blocks - KEPT_BLOCKS;
        for (; rx->heard[f] < rx->blocks; rx->heard[f]++)
            rx->owner = families[f]->hear(rx->listeners[f], rx->heard[f] * RX_BLOCK,
                                          rx->kept[rx->heard[f] % KEPT_BLOCKS])
                            ? f
                            : -1;
    }
}

void still_rx_write(still_rx *rx, const float *samples, size_t count)
{
    while (count) {
        const size_t part = min_size(count, (size_t)(RX_BLOCK - rx->filled));
        memcpy(rx->kept[rx->blocks % KEPT_BLOCKS] + rx->filled, samples, part * sizeof *samples);
        rx->filled += (int)part;
        samples += part;
        count -= part;
        if (rx->filled == RX_BLOCK)
            hear_block(rx);
    }
}

void still_rx_finish(still_rx *rx)
{
    static const float silence[RX_BLOCK];
    still_rx_write(rx, silence, (size_t)(RX_BLOCK - rx->filled));
    for (int i = 0; i < 4; i++) /* the filters read ahead */
        still_rx_write(rx, silence, RX_BLOCK);
    for (int f = 0; f < FAMILIES; f++)
        families[f]->finish(rx->listeners[f]);
    rx->owner = -1;
}

void still_rx_destroy(still_rx *rx)
{
    for (int f = 0; rx && f < FAMILIES; f++)
        if (rx->listeners[f])
            families[f]->destroy(rx->listeners[f]);
    free(rx);
}
