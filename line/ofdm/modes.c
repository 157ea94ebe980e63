#include "line/ofdm/modes.h"

#include "codec/fec/ldpc.h"
#include "codec/random.h"

/* clang-format off */
const ofdm_mode ofdm_modes[OFDM_MODES] = {
    /*        size guard first carriers bits shaping pilots rate symbols bridge clip needs probe */
    {"cable",   128, 10,  -48,  97,      5,   25,     16,   845,  4, 10,  100,  9.0F, 28.5F, 0},
    {"phone",   256, 20,  -97, 195,      4,   30,     24,   625,  4,  8,  200,  7.5F, 18.0F, 1},
    {"noisy",   256, 16,  -97, 195,      2,   10,     20,   680,  5, 10,  480,  6.0F,  9.4F, 1},
    {"room",    640, 80, -240, 481,      2,   20,     16,   420,  4,  8,  600,  5.5F,  6.2F, 2},
    {"mobile",  512, 40, -192, 148,      2,   20,     12,   460,  4,  8, 1500,  6.0F,  6.5F, 3},
    {"weak",    512, 20, -194, 389,      1,    0,     16,   340,  6, 12, 1200,  4.0F, -0.6F, 2},
    {"control", 512, 64, -186, 128,      1,    0,      6,   300,  4, 14,    0,  4.0F,  0.0F, 3},
};
/* clang-format on */

static bool is_pilot(const ofdm_mode *m, int symbol, int carrier)
{
    return (carrier + 7 * symbol) % m->pilot_step == 0;
}

int ofdm_known(const ofdm_mode *m, int symbols, int symbol, int carrier)
{
    if (symbol && !is_pilot(m, symbol, carrier))
        return 0;
    rng r = {.state = (uint64_t)(m - ofdm_modes) << 32 |
                      (uint64_t)((symbol ? symbols : 0) << 24 | symbol << 16 | carrier)};
    return rng_next(&r) >> 63 ? -1 : 1;
}

int ofdm_data_cells(const ofdm_mode *m, int symbols)
{
    int cells = 0;
    for (int i = 0; i < symbols * m->carriers; i++)
        cells += !is_pilot(m, 1 + i / m->carriers, i % m->carriers);
    return cells;
}

int ofdm_frame_bytes(const ofdm_mode *m, int symbols)
{
    const int blocks = ofdm_data_cells(m, symbols) * 2 * m->axis_bits / LDPC_BLOCK;
    return (blocks * m->rate + 500) / 1000 * LDPC_BLOCK / 8;
}
