/* The channel estimator of `any`, on cells that follow its own model: heard = gain x response x sent + noise.
 */
#include "tests/support/kit.h"

#include "line/any/channel.h"

enum { TRAINING_BURSTS = 6, NOWHERE = -1 };

typedef struct {
    double snr_db;
    int muted_symbol;   /* in the last burst */
    int jammed_carrier; /* in every burst */
} conditions;

static burst_cells cells;
static channel_estimate estimate;

/* A direct path, and an echo half as strong that comes 1.5 ms later. Its mean power is 1. */
static cplx response_at(int carrier)
{
    return (1 + 0.5F * phasor(-TAU * 0.0015 * ANY_SPACING_HZ * carrier)) / sqrtf(1.25F);
}

static void make_burst(rng *r, int index, conditions c, bool is_last)
{
    any_layout layout;
    coded_header coded;
    part_header_encode(&(part_header){.version = ANY_VERSION, .id = 7, .length = 5000, .last = 99}, &coded);
    any_layout_for(index, &layout);
    any_known_cells(&layout, &coded, cells.pilots);
    const float deviation = (float)(db_to_amplitude(-c.snr_db) / sqrt(2));
    for (int cell = 0; cell < ANY_CELLS; cell++) {
        const int carrier = cell % ANY_CARRIERS;
        const bool is_pilot = cells.pilots[cell] != 0;
        const cplx sent = is_pilot ? cells.pilots[cell] : qpsk_of((unsigned)rng_below(r, 4));
        const float gain = is_last && cell / ANY_CARRIERS == c.muted_symbol ? 0 : 1;
        const float noise = carrier == c.jammed_carrier ? 3 : deviation;
        const float real = (float)rng_normal(r), imaginary = (float)rng_normal(r);
        cells.bits[cell] = is_pilot ? 0 : 2;
        cells.heard[cell] = gain * response_at(carrier) * sent + noise * cplx_of(real, imaginary);
    }
}

static void estimate_bursts(conditions c)
{
    rng r = {.state = 1};
    const tap_transforms transforms = {fft_create(TAPS, false, NULL), fft_create(TAPS, true, NULL)};
    channel_memory memory = {0};
    for (int index = 0; index <= TRAINING_BURSTS; index++) {
        make_burst(&r, index, c, index == TRAINING_BURSTS);
        channel_estimate_burst(&transforms, &memory, &cells, &estimate);
        memory = estimate.learnt;
    }
    fft_destroy(transforms.forward);
    fft_destroy(transforms.inverse);
}

static double mean_snr_db(int first_cell, int step, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += snr_at(&estimate, first_cell + i * step);
    return power_to_db(sum / count);
}

/* Decoding loses under half a decibel if the channel's error is 10 dB below the noise. */
static void the_channel_is_close_and_the_noise_is_honest(void **state)
{
    (void)state;
    for (int snr_db = 0; snr_db <= 20; snr_db += 10) {
        estimate_bursts((conditions){.snr_db = snr_db, .muted_symbol = NOWHERE, .jammed_carrier = NOWHERE});
        double error = 0, noise = 0;
        for (int cell = 0; cell < ANY_CELLS; cell++) {
            error += power_of(estimate.channel[cell] - response_at(cell % ANY_CARRIERS)) / ANY_CELLS;
            noise += estimate.noise[cell] / ANY_CELLS;
        }
        assert_between(power_to_db(error) + snr_db, -40, -10);
        assert_between(power_to_db(noise) + snr_db, -1, 1.5);
    }
}

static void a_muted_symbol_counts_as_an_erasure(void **state)
{
    (void)state;
    estimate_bursts((conditions){.snr_db = 15, .muted_symbol = 4, .jammed_carrier = NOWHERE});
    assert_between(mean_snr_db(4 * ANY_CARRIERS, 1, ANY_CARRIERS), -100, 3);
    assert_between(mean_snr_db(7 * ANY_CARRIERS, 1, ANY_CARRIERS), 13, 17);
}

static void a_jammed_carrier_counts_as_an_erasure(void **state)
{
    (void)state;
    estimate_bursts((conditions){.snr_db = 15, .muted_symbol = NOWHERE, .jammed_carrier = 64});
    assert_between(mean_snr_db(64, ANY_CARRIERS, ANY_SYMBOLS), -100, 0);
    assert_between(mean_snr_db(96, ANY_CARRIERS, ANY_SYMBOLS), 14, 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_channel_is_close_and_the_noise_is_honest),
                                       cmocka_unit_test(a_muted_symbol_counts_as_an_erasure),
                                       cmocka_unit_test(a_jammed_carrier_counts_as_an_erasure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
