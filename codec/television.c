#include "codec/television.h"

/* clang-format off */
const tv_standard tv_pal = {
    .name = "pal", .lines = 625, .fields = 2,
    .line_s = 64e-6, .sync_s = 4.7e-6, .equalising_s = 2.35e-6, .broad_s = 27.3e-6,
    .edge_s = 0.34e-6, /* 0.2 us from 10 to 90 % */
    .first_broad = 0, .broad_halves = 5,
    .picture_start_s = 10.5e-6, .picture_s = 52e-6, .first_row = {23, 336}, .rows = 288, .half_rows = true,
    .sync_v = -0.3, .black_v = 0, .white_v = 0.7, .subcarrier_hz = 4433618.75, .aspect = 4.0 / 3,
};

const tv_standard tv_ntsc = {
    .name = "ntsc", .lines = 525, .fields = 2,
    .line_s = 1001 / 15.75e6, .sync_s = 4.7e-6, .equalising_s = 2.3e-6, .broad_s = 27.1e-6,
    .edge_s = 0.24e-6, /* 0.14 us from 10 to 90 % */
    .first_broad = 6, .broad_halves = 6,
    .picture_start_s = 9.4e-6, .picture_s = 52.65e-6, .first_row = {23, 286}, .rows = 240,
    .sync_v = -40 / 140.0, .black_v = 7.5 / 140, .white_v = 100 / 140.0, /* 140 IRE are a volt */
    .subcarrier_hz = 315e6 / 88, .aspect = 4.0 / 3,
};

/* The 1991 hardware. Its field sync here is three lines turned over. The picture starts at 11 us so that, at the
 * hardware's 2.5 MHz, each sample falls in the middle of a pixel. */
const tv_standard tv_original = {
    .name = "original", .lines = 312, .fields = 1,
    .line_s = 64e-6, .sync_s = 5e-6, .broad_s = 59e-6, .edge_s = 0.34e-6,
    .first_broad = 0, .broad_halves = 6,
    .picture_start_s = 11e-6, .picture_s = 51.2e-6, .first_row = {17, 17}, .rows = 128,
    .sync_v = -0.3, .black_v = 0, .white_v = 0.7, .subcarrier_hz = 4433618.75, .aspect = 1,
};
/* clang-format on */

tv_pulse tv_pulse_at(const tv_standard *tv, int half)
{
    if (tv->fields == 1)
        return half % 2 ? PULSE_NONE : half < tv->broad_halves ? PULSE_BROAD : PULSE_LINE;
    const int group = (half - tv->first_broad + tv->broad_halves) % tv->lines / tv->broad_halves;
    return group == 1 ? PULSE_BROAD : group < 3 ? PULSE_EQUALISING : half % 2 ? PULSE_NONE : PULSE_LINE;
}
