/* Listens for the fast modes. Their frames stand alone, so it never claims the line. */
#include <stdlib.h>

#include "rx/fast/assembly.h"

typedef struct {
    ofdm_demodulator *modem;
    assembly assembly;
} listener;

static int take(void *user, const ofdm_frame *frame)
{
    return assembly_take(user, frame);
}

static void *create(rx_outlet *outlet, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->assembly.outlet = outlet;
    if ((l->modem = ofdm_demodulator_create((ofdm_sink){take, &l->assembly, &outlet->scope}, error)))
        return l;
    free(l);
    return NULL;
}

static bool hear(void *state, int64_t position, const float *samples)
{
    listener *l = state;
    ofdm_demodulate(l->modem, position, samples, RX_BLOCK);
    assembly_wait(&l->assembly, (double)position / LINE_RATE_HZ);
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

const rx_family rx_fast = {create, hear, finish, destroy};
