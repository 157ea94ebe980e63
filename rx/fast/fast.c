/* Listens for the fast modes. Their frames stand alone, so it never claims the line. */
#include <stdlib.h>

#include "rx/fast/assembly.h"
#include "rx/listener.h"

typedef struct {
    ofdm_demodulator *modem;
    assembly assembly;
} listener;

static int take(void *user, const ofdm_frame *frame)
{
    return assembly_take(user, frame);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->assembly.sink = sink;
    if ((l->modem = ofdm_demodulator_create(
             (ofdm_sink){.take = take, .user = &l->assembly, .scope = &sink->scope}, error)))
        return l;
    free(l);
    return NULL;
}

static bool hear(void *state, const rx_block *block)
{
    listener *l = state;
    const int64_t position = block->number * RX_NARROW_BLOCK;
    ofdm_demodulate(l->modem, position, block->narrow, RX_NARROW_BLOCK);
    assembly_wait(&l->assembly, (double)position / OFDM_RATE_HZ);
    return false;
}

static void finish(void *state)
{
    listener *l = state;
    ofdm_demodulator_flush(l->modem);
    assembly_finish(&l->assembly);
}

static void destroy(void *state)
{
    listener *l = state;
    ofdm_demodulator_destroy(l->modem);
    assembly_clear(&l->assembly);
    free(l);
}

const rx_family rx_fast = {
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = RX_KEPT_BLOCKS,
};
