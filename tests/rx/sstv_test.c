/* The SSTV receiver through the simulated line. */
#include "tests/support/kit.h"

#include "codec/sstv.h"

typedef struct {
    still_picture *picture;
    recording sound;
} sample;

static sample make(const char *name)
{
    const sstv_mode *m = sstv_modes;
    while (strcmp(m->name, name) != 0)
        m++;
    still_picture *picture = kit_scene((still_shape){.width = m->width,
                                                     .height = m->height << m->doubled,
                                                     .channels = m->colours == SSTV_GREY ? 1 : 3,
                                                     .bits = 8},
                                       1);
    return (sample){.picture = picture, .sound = kit_record(picture, name)};
}

static void drop(sample s)
{
    free(s.sound.samples);
    still_picture_destroy(s.picture);
}

static double psnr_through(sample s, sim_settings line)
{
    const kit_result got = kit_cross(s.picture, &s.sound, line);
    return difference_psnr_db(&got.difference);
}

/* Every line of a mode is made alike, so only a part of a long one is sent, and only its rows are judged.
 * With no header that is the end, which is what a receiver takes it for. */
static kit_result cross_with_part(sample s, sim_settings line, bool headless)
{
    const double part_s = 25;
    if (recording_seconds(&s.sound) < part_s + 5) {
        line.mutes = (sim_spans){.count = headless ? 1 : 0, .at = {{0, 0.85}}};
        return kit_cross(s.picture, &s.sound, line);
    }
    recording part = s.sound;
    part.count = (size_t)(part_s * part.rate_hz);
    part.samples += headless ? s.sound.count - part.count : 0;
    outcome got = {0};
    assert_true(simulation_run(&part, &line, &got, NULL));
    assert_non_null(got.picture);
    assert_true(picture_has_shape(got.picture, picture_shape(s.picture)));
    const int rows = (int)(s.picture->height * (part_s - 4) / recording_seconds(&s.sound));
    const int first_row = headless ? s.picture->height - rows : 0;
    still_picture sent = *s.picture, heard = *got.picture;
    sent.levels = picture_at(s.picture, 0, first_row);
    heard.levels = picture_at(got.picture, 0, first_row);
    sent.height = heard.height = rows;
    kit_result result = {.found = true, .report = got.report};
    picture_difference(&heard, &sent, &result.difference);
    still_picture_destroy(got.picture);
    return result;
}

static void every_mode_comes_through_off_tune_with_or_without_its_header(void **state)
{
    (void)state;
    for (int i = 0; i < SSTV_MODES; i++) {
        const sample s = make(sstv_modes[i].name);
        sim_settings line = sim_clean();
        line.snr_db = 25;
        line.clock_ppm = i % 2 ? 1000 : -1000;
        line.shift_hz = i / 2 % 2 ? 150 : -150;
        const int tries = sstv_modes[i].has_twin ? 1 : 2;
        for (int headless = 0; headless < tries; headless++) {
            const kit_result got = cross_with_part(s, line, headless);
            print_message("%s: %.1f dB\n", sstv_modes[i].name, difference_psnr_db(&got.difference));
            assert_string_equal(got.report.mode, sstv_modes[i].name);
            assert_between(difference_psnr_db(&got.difference), 29, 50);
            assert_between(got.report.clock_ppm - line.clock_ppm, -20, 20);
            assert_between(got.report.shift_hz - line.shift_hz, -4, 4);
        }
        drop(s);
    }
}

static void a_whole_picture_loses_no_line(void **state)
{
    (void)state;
    static const char *const names[] = {"martin1", "scottie2", "robot36", "pd120"};
    for (int i = 0; i < COUNT(names); i++) {
        const sample s = make(names[i]);
        sim_settings line = sim_clean();
        line.snr_db = 25;
        line.clock_ppm = 1000;
        for (int headless = 0; headless < 2; headless++) {
            line.mutes = (sim_spans){.count = headless, .at = {{0, 0.85}}};
            const kit_result got = kit_cross(s.picture, &s.sound, line);
            assert_int_equal(got.report.lost_pixels, 0);
            assert_between(difference_psnr_db(&got.difference), 29, 50);
        }
        drop(s);
    }
}

static void it_keeps_its_place_through_fades_and_lost_samples(void **state)
{
    (void)state;
    static const char *const names[] = {"martin2", "robot36", "scottie2", "pd50"};
    for (int i = 0; i < COUNT(names); i++) {
        const sample s = make(names[i]);
        sim_settings line = sim_clean();
        line.snr_db = 5;
        assert_between(psnr_through(s, line), 24, 36);
        line.snr_db = 25;
        line.clock_ppm = 300;
        line.mutes = (sim_spans){.count = 2, .at = {{8, 3}, {20, 0.5}}};
        assert_between(psnr_through(s, line), 26, 42);
        line.mutes.count = 0;
        line.cuts = (sim_spans){.count = 1, .at = {{15, 0.0213}}};
        assert_between(psnr_through(s, line), 28, 50);
        drop(s);
    }
}

static void any_block_size_gives_the_same(void **state)
{
    (void)state;
    const sample s = make("robot8bw");
    const kit_result a = kit_hear(s.picture, s.sound.samples, s.sound.count, 3),
                     b = kit_hear(s.picture, s.sound.samples, s.sound.count, 50000);
    assert_true(a.report.complete && a.difference.squared_error == b.difference.squared_error);
    drop(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_comes_through_off_tune_with_or_without_its_header),
        cmocka_unit_test(a_whole_picture_loses_no_line),
        cmocka_unit_test(it_keeps_its_place_through_fades_and_lost_samples),
        cmocka_unit_test(any_block_size_gives_the_same)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
