#include "tests/support/kit.h"

static still_picture *picture;
static recording sound;

static void exact_when_far_off_in_frequency_and_clock(void **state)
{
    (void)state;
    for (int corner = 0; corner < 4; corner++) {
        sim_settings line = kit_line("phone");
        line.shift_hz = corner & 1 ? 50 : -50;
        line.clock_ppm = corner & 2 ? 1000 : -1000;
        const kit_result got = kit_cross(picture, &sound, line);
        assert_true(got.report.complete && !got.report.verified);
        assert_int_equal(got.difference.wrong_pixels, 0);
        assert_between(got.report.clock_ppm - line.clock_ppm, -30, 30);
        assert_between(got.report.shift_hz - line.shift_hz, -3, 3);
    }
}

/* Bounded from below too: a sudden improvement would mean that the line has stopped being noisy. */
static void sensitivity_holds(void **state)
{
    (void)state;
    const double points[][3] = {{4, 6e-3, 2e-2}, {6, 4e-4, 2.5e-3}};
    for (int i = 0; i < COUNT(points); i++) {
        sim_settings line = sim_clean();
        line.snr_db = points[i][0];
        const kit_result got = kit_cross(picture, &sound, line);
        assert_between((double)got.difference.wrong_bits / (double)got.difference.bits, points[i][1],
                       points[i][2]);
        assert_between(got.report.snr_db - line.snr_db, -1, 1);
        assert_false(got.report.complete);
    }
}

static void a_dropout_costs_only_its_pixels(void **state)
{
    (void)state;
    const double starts[] = {0.8, 20, 54};
    for (int i = 0; i < COUNT(starts); i++) {
        sim_settings line = kit_line("phone");
        line.mutes = (sim_spans){.count = 1, .at = {{starts[i], 1}}};
        const kit_result got = kit_cross(picture, &sound, line);
        assert_in_range(got.report.lost_pixels, 240, 320); /* 300 words a second */
        assert_in_range(got.difference.wrong_pixels, 1, got.report.lost_pixels + 2);
        assert_between(difference_psnr_db(&got.difference), 45, 70);
    }
}

static void lost_samples_do_not_shift_the_rest(void **state)
{
    (void)state;
    sim_settings line = sim_clean();
    line.snr_db = 20;
    line.cuts = (sim_spans){.count = 3, .at = {{10, 0.0213}, {25, 0.02}, {40, 0.1037}}};
    const kit_result got = kit_cross(picture, &sound, line);
    assert_false(got.report.complete);
    assert_in_range(got.difference.wrong_pixels, 1, 200);
}

static void any_block_size_gives_the_same(void **state)
{
    (void)state;
    const kit_result small = kit_hear(picture, sound.samples, sound.count, 3),
                     large = kit_hear(picture, sound.samples, sound.count, 50000);
    assert_int_equal(small.difference.wrong_pixels + large.difference.wrong_pixels, 0);
    assert_true(small.report.snr_db == large.report.snr_db);
}

static void a_missed_start_of_training_does_no_harm(void **state)
{
    (void)state;
    assert_int_equal(kit_hear(picture, sound.samples + 3500, sound.count - 3500, 999).difference.wrong_pixels,
                     0);
}

int main(void)
{
    picture = kit_scene((still_shape){0}, 1);
    sound = kit_record(picture, "classic");
    const struct CMUnitTest tests[] = {cmocka_unit_test(exact_when_far_off_in_frequency_and_clock),
                                       cmocka_unit_test(sensitivity_holds),
                                       cmocka_unit_test(a_dropout_costs_only_its_pixels),
                                       cmocka_unit_test(lost_samples_do_not_shift_the_rest),
                                       cmocka_unit_test(any_block_size_gives_the_same),
                                       cmocka_unit_test(a_missed_start_of_training_does_no_harm)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
