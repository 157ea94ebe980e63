/* The receiver: cleans the sound, brings it to each listener's rate, and hands it round the table of modes.
 */
#include "rx/listener.h"

#include <stdlib.h>

#include "line/resampler.h"
#include "rx/sharpening.h"
#include "rx/shelf.h"

static const rx_family *const families[] = {&rx_classic, &rx_fast, &rx_bursts, &rx_sstv};

enum {
    FAMILIES = COUNT(families),
    NOBODY = -1,
    /* A listener's picture is over once another listener has claimed the line for this long. */
    PATIENCE_BLOCKS = 100,
    FLUSHING_BLOCKS = 4, /* The filters read this far ahead. */
};

/* The latest blocks of the sound, at one rate. */
typedef struct {
    resampler resampler;
    int64_t
        converted; /* The blocks from this one on have not been resampled, as nobody has needed them yet. */
    float kept[RX_KEPT_BLOCKS][RX_WIDE_BLOCK];
} band;

struct still_rx {
    rx_sink sink;
    shelf *own_shelf;
    sharpening sizes; /* A receiver that is one of several leaves this to its owner. */
    void *listeners[FAMILIES];
    int64_t heard[FAMILIES], blocks;
    int owner;          /* the family that claims the line, or NOBODY */
    int64_t claimed_to; /* The blocks before this one were surely a claimant's own. */
    float offset;
    int block, filled; /* in samples of the input */
    float input[RX_KEPT_BLOCKS][RX_WIDE_BLOCK];
    band narrow, wide;
};

int rx_rate_for(int source_hz)
{
    return source_hz > NARROWBAND_HZ ? WIDEBAND_HZ : NARROWBAND_HZ;
}

still_rx *rx_create(int rate_hz, rx_sink sink, still_error *error)
{
    still_rx *rx = allocate(1, sizeof *rx, error);
    if (!rx)
        return NULL;
    rx->sink = sink;
    if (!sink.shelf)
        rx->sink.shelf = rx->own_shelf = shelf_create(error);
    if (!rx->sink.shelf) {
        free(rx);
        return NULL;
    }
    rx->owner = NOBODY;
    rx->block = rate_hz / RX_BLOCKS_A_SECOND;
    resampler_start(&rx->narrow.resampler, rate_hz, NARROWBAND_HZ);
    resampler_start(&rx->wide.resampler, rate_hz, WIDEBAND_HZ);
    for (int f = 0; f < FAMILIES; f++) {
        rx->listeners[f] = families[f]->create(&rx->sink, error);
        if (!rx->listeners[f]) {
            still_rx_destroy(rx);
            return NULL;
        }
    }
    return rx;
}

still_rx *still_rx_create_at(int rate_hz, still_rx_handler *handler, void *user, still_error *error)
{
    if (!handler) {
        error_set(error, "a receiver needs a handler");
        return NULL;
    }
    if (!check_modem_rate(rate_hz, error))
        return NULL;
    still_rx *rx = rx_create(rate_hz, (rx_sink){.handler = sharpening_take}, error);
    if (rx) {
        rx->sizes = (sharpening){.handler = handler, .user = user};
        rx->sink.user = &rx->sizes;
    }
    return rx;
}

still_rx *still_rx_create(still_rx_handler *handler, void *user, still_error *error)
{
    return still_rx_create_at(NARROWBAND_HZ, handler, user, error);
}

void still_rx_accept_items(still_rx *rx)
{
    rx->sink.accepts_items = true;
}

rx_sink *rx_sink_of(still_rx *rx)
{
    return &rx->sink;
}

/* Takes out the offset, and what could upset the arithmetic: NaN, huge values, and ones so small they are
 * slow. */
static void clean_input(still_rx *rx)
{
    float *restrict samples = rx->input[rx->blocks % RX_KEPT_BLOCKS];
    const int count = rx->block;
    const float before = rx->offset;
    quad sum = {0};
    for (int i = 0; i < count; i++)
        samples[i] = fabsf(samples[i]) > 1e-9F ? clampf(samples[i], -8, 8) : 0;
    for (int i = 0; i < count; i += 4)
        sum += quad_load(samples + i);
    const float mean = quad_sum(sum) / (float)count;
    /* The offset follows the mean in a ramp, as a step would be a click. */
    const float slope = fabsf(mean - before) > 1e-8F ? (mean - before) / (float)(8 * count) : 0;
    for (int i = 0; i < count; i++)
        samples[i] -= before + slope * (float)i;
    rx->offset += slope * (float)count;
}

static void convert_input(still_rx *rx, band *b)
{
    if (b->converted < rx->claimed_to)
        b->converted = rx->claimed_to;
    for (; b->converted < rx->blocks; b->converted++) {
        const int64_t place = b->converted % RX_KEPT_BLOCKS;
        resampler_run(&b->resampler, rx->input[place], (size_t)rx->block, b->kept[place]);
    }
}

/* Gives a listener the blocks that it has not heard, but for those that were another's. */
static void catch_up(still_rx *rx, int f)
{
    convert_input(rx, &rx->narrow);
    if (families[f]->hears_wideband)
        convert_input(rx, &rx->wide);
    if (rx->heard[f] < rx->claimed_to)
        rx->heard[f] = rx->claimed_to;
    for (; rx->heard[f] < rx->blocks; rx->heard[f]++) {
        const int64_t place = rx->heard[f] % RX_KEPT_BLOCKS;
        const rx_block block = {
            .number = rx->heard[f],
            .narrow = rx->narrow.kept[place],
            .wide = families[f]->hears_wideband ? rx->wide.kept[place] : NULL,
        };
        const bool claims = families[f]->hear(rx->listeners[f], &block);
        rx->owner = claims ? f : NOBODY;
    }
    /* One more block will have come before the others hear any. */
    const int64_t surely_own = rx->blocks + 1 - families[f]->claim_lag_blocks;
    if (rx->owner == f && rx->claimed_to < surely_own)
        rx->claimed_to = surely_own;
}

static void hear_block(still_rx *rx)
{
    clean_input(rx);
    rx->blocks++;
    rx->filled = 0;
    for (int f = 0; f < FAMILIES; f++) {
        if (rx->owner == NOBODY || rx->owner == f)
            catch_up(rx, f);
        else if (rx->blocks - rx->heard[f] == PATIENCE_BLOCKS)
            families[f]->finish(rx->listeners[f]);
    }
    rx->sink.line_is_claimed = rx->owner != NOBODY;
    sharpening_wait(&rx->sizes, (double)rx->blocks / RX_BLOCKS_A_SECOND, rx->sink.sounding_to);
}

void still_rx_write(still_rx *rx, const float *samples, size_t count)
{
    while (count) {
        const size_t part = min_size(count, (size_t)(rx->block - rx->filled));
        memcpy(rx->input[rx->blocks % RX_KEPT_BLOCKS] + rx->filled, samples, part * sizeof *samples);
        rx->filled += (int)part;
        samples += part;
        count -= part;
        if (rx->filled == rx->block)
            hear_block(rx);
    }
}

void still_rx_finish(still_rx *rx)
{
    static const float silence[RX_WIDE_BLOCK];
    still_rx_write(rx, silence, (size_t)(rx->block - rx->filled));
    for (int i = 0; i < FLUSHING_BLOCKS; i++)
        still_rx_write(rx, silence, (size_t)rx->block);
    for (int f = 0; f < FAMILIES; f++)
        families[f]->finish(rx->listeners[f]);
    sharpening_finish(&rx->sizes);
    rx->owner = NOBODY;
}

void still_rx_destroy(still_rx *rx)
{
    if (!rx)
        return;
    for (int f = 0; f < FAMILIES; f++)
        if (rx->listeners[f])
            families[f]->destroy(rx->listeners[f]);
    sharpening_clear(&rx->sizes);
    shelf_destroy(rx->own_shelf);
    free(rx);
}
