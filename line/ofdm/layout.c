#include "line/ofdm/layout.h"

#include "codec/random.h"

/* Gray-coded, with a mean power of 1 over both axes. */
static void set_levels(layout *l)
{
    const int count = 1 << l->mode->axis_bits;
    float power = 0;
    for (int i = 0; i < count; i++) {
        const float even = (float)(2 * i + 1 - count) / (float)(count - 1);
        const float level = l->levels[i ^ i >> 1] = even * (1 + (float)l->mode->shaping / 100 * even * even);
        power += 2 * level * level / (float)count;
    }
    for (int i = 0; i < count; i++)
        l->levels[i] /= sqrtf(power);
}

bool layout_set(layout *l, const ofdm_mode *mode, int symbols)
{
    if (l->code && l->mode == mode && l->symbols == symbols)
        return true;
    layout_clear(l);
    l->mode = mode;
    l->symbols = symbols;
    l->cells = (symbols + 1) * mode->carriers;
    l->slots = ofdm_data_cells(mode, symbols) * 2 * mode->axis_bits;
    l->bytes = ofdm_frame_bytes(mode, symbols);
    set_levels(l);
    for (int i = 0; i < l->cells; i++)
        l->known[i] = (int8_t)ofdm_known(mode, symbols, i / mode->carriers, i % mode->carriers);
    rng r = {.state = (uint64_t)l->slots};
    for (int i = 0; i < l->slots; i++) { /* Fisher and Yates, inside out */
        const int other = rng_below(&r, i + 1);
        l->bit_in[i] = l->bit_in[other];
        l->bit_in[other] = (uint16_t)i;
        l->flipped[i] = (uint8_t)rng_below(&r, 2);
    }
    l->code = ldpc_create(l->slots / LDPC_BLOCK, l->bytes * 8 / LDPC_BLOCK, NULL);
    return l->code != NULL;
}

void layout_clear(layout *l)
{
    ldpc_destroy(l->code);
    l->code = NULL;
}
