/* The mode `any` through the simulated line. */
#include "tests/support/kit.h"

#include "line/any/burst.h"

static double seconds_until_exact(const still_picture *picture, const recording *sound, sim_settings line)
{
    const kit_result got = kit_cross(picture, sound, line);
    assert_true(got.report.verified && !got.difference.wrong_bits);
    assert_string_equal(got.report.mode, "any");
    print_message("%.1f s\n", got.report.seconds);
    return got.report.seconds;
}

static void it_takes_as_long_as_the_line_needs(void **state)
{
    (void)state;
    static const struct {
        const char *line;
        double snr_db, least_s, most_s;
    } cases[] = {{"phone", 20, 2, 4},
                 {"noisy", 10, 3, 5.5},
                 {"room", 20, 4, 14},
                 {"shortwave", 10, 3, 9},
                 {"weak", -4, 15, 32}};
    still_picture *picture = kit_scene((still_shape){.width = 96, .height = 64, .channels = 1, .bits = 6}, 1);
    recording sound = kit_record(picture, "any");
    for (int i = 0; i < COUNT(cases); i++) {
        sim_settings line = kit_line(cases[i].line);
        line.snr_db = cases[i].snr_db;
        assert_between(seconds_until_exact(picture, &sound, line), cases[i].least_s, cases[i].most_s);
    }
    free(sound.samples);
    still_picture_destroy(picture);
}

static void it_bears_mistuning_slips_losses_and_a_hold(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){.width = 96, .height = 64, .channels = 1, .bits = 6}, 2);
    recording sound = kit_record(picture, "any");
    for (int sign = -1; sign <= 1; sign += 2) {
        sim_settings line = kit_line("noisy");
        line.shift_hz = 180 * sign;
        line.clock_ppm = 1000 * sign;
        assert_between(seconds_until_exact(picture, &sound, line), 3, 7);
    }
    sim_settings line = kit_line("noisy");
    line.loss_percent = 5;
    line.jitter_s = 2;
    assert_between(seconds_until_exact(picture, &sound, line), 3, 8);
    line.mutes = (sim_spans){.count = 1, .at = {{2, 12}}};
    assert_between(seconds_until_exact(picture, &sound, line), 14, 25);
    free(sound.samples);
    still_picture_destroy(picture);
}

static void any_stretch_will_do_in_blocks_of_any_size(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){.width = 96, .height = 64, .channels = 1, .bits = 6}, 3);
    recording sound = kit_record(picture, "any");
    const size_t count = 12 * ANY_PERIOD;
    const float *last = sound.samples + sound.count - count - 1234;
    const kit_result first = kit_hear(picture, last, count, 1);
    assert_true(first.report.verified && !first.difference.wrong_bits);
    for (int most = 7; most < 100000; most *= 100) {
        const kit_result got = kit_hear(picture, last, count, most);
        assert_true(got.report.verified && got.report.seconds == first.report.seconds &&
                    got.report.snr_db == first.report.snr_db);
    }
    const kit_result part = kit_hear(picture, sound.samples, 2 * ANY_PERIOD, 500);
    assert_true(part.found && !part.report.complete);
    assert_between(part.report.progress, 0.4, 0.7);
    assert_between(difference_psnr_db(&part.difference), 24, 35);
    free(sound.samples);
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_takes_as_long_as_the_line_needs),
                                       cmocka_unit_test(it_bears_mistuning_slips_losses_and_a_hold),
                                       cmocka_unit_test(any_stretch_will_do_in_blocks_of_any_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
