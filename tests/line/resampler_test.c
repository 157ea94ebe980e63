/* The resampler between the modems' two rates, and the receiver and the simulated line at the higher one. */
#include "tests/support/kit.h"

#include "line/resampler.h"

/* The power that comes out of a tone of power 1, at `heard_hz`. */
static double response_db(int from_hz, int to_hz, double sent_hz, double heard_hz)
{
    enum { SETTLING = 200, MEASURED = 4000 };
    resampler r;
    resampler_start(&r, from_hz, to_hz);
    cplx sum = 0;
    for (int in = 0, out = 0; out < SETTLING + MEASURED; in++) {
        const float sample = (float)cos(TAU * sent_hz * in / from_hz);
        float made[2];
        const size_t count = resampler_run(&r, &sample, 1, made);
        for (size_t i = 0; i < count; i++, out++)
            if (out >= SETTLING)
                sum += made[i] * phasor(-TAU * heard_hz * out / to_hz) * (2.0F / MEASURED);
    }
    return power_to_db(power_of(sum));
}

static void the_telephone_band_is_flat_and_nothing_folds_into_it(void **state)
{
    (void)state;
    for (int hz = 300; hz <= 3500; hz += 400) {
        assert_between(response_db(WIDEBAND_HZ, NARROWBAND_HZ, hz, hz), -0.01, 0.01);
        assert_between(response_db(NARROWBAND_HZ, WIDEBAND_HZ, hz, hz), -0.01, 0.01);
        assert_between(response_db(WIDEBAND_HZ, NARROWBAND_HZ, NARROWBAND_HZ - hz, hz), -120, -68);
        assert_between(response_db(NARROWBAND_HZ, WIDEBAND_HZ, hz, NARROWBAND_HZ - hz), -120, -68);
    }
}

static void a_narrowband_mode_fares_the_same_on_a_wideband_line(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){.width = 96, .height = 64}, 1);
    const recording narrow = kit_record(picture, "phone");
    const recording wide = {.samples = allocate(2 * narrow.count, sizeof(float), NULL),
                            .count = 2 * narrow.count,
                            .rate_hz = WIDEBAND_HZ};
    resampler r;
    resampler_start(&r, NARROWBAND_HZ, WIDEBAND_HZ);
    assert_int_equal(resampler_run(&r, narrow.samples, narrow.count, wide.samples), wide.count);
    sim_settings line = kit_line("noisy");
    line.snr_db = 24;
    const still_report low = kit_cross(picture, &narrow, line).report;
    const still_report high = kit_cross(picture, &wide, line).report;
    assert_true(low.verified && high.verified);
    assert_between(high.snr_db - low.snr_db, -0.7, 0.7);
    assert_between(high.shift_hz - low.shift_hz, -1, 1);
    assert_between(high.start_seconds - low.start_seconds, 0, 0.01);
    free(narrow.samples);
    free(wide.samples);
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_telephone_band_is_flat_and_nothing_folds_into_it),
                                       cmocka_unit_test(a_narrowband_mode_fares_the_same_on_a_wideband_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
