/* The fast modes through the simulated line. */
#include "tests/support/kit.h"

#include "line/ofdm/cells.h"
#include "line/ofdm/layout.h"
#include "tx/fast/packet_list.h"

static const struct {
    const char *mode, *line;
    double works_db, fails_db, mute_s;
} cases[] = {{"cable", "cable", 29.7, 25, 0.05}, {"phone", "phone", 19, 16, 0.1},
             {"noisy", "noisy", 9.8, 7.5, 0.3},  {"room", "room", 13, 5, 0.5},
             {"mobile", "noisy", 3, -1, 1},      {"weak", "weak", -0.3, -2.5, 1}};

static bool exact(kit_result got)
{
    assert_true(!got.report.verified || !got.difference.wrong_bits);
    return got.report.verified;
}

static void each_mode_has_its_threshold_and_survives_faults(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){.width = 96, .height = 64, .channels = 1, .bits = 6}, 1);
    for (int i = 0; i < COUNT(cases); i++) {
        recording sound = kit_record(picture, cases[i].mode);
        const double middle = recording_seconds(&sound) / 2;
        sim_settings line = kit_line(cases[i].line);
        print_message("%s\n", cases[i].mode);
        line.snr_db = cases[i].fails_db;
        assert_false(exact(kit_cross(picture, &sound, line)));
        line.snr_db = cases[i].works_db;
        line.clock_ppm = i % 2 ? 1000 : -1000;
        line.shift_hz = i % 2 ? 50 : -50;
        const kit_result got = kit_cross(picture, &sound, line);
        assert_true(exact(got));
        assert_string_equal(got.report.mode, cases[i].mode);
        assert_between(got.report.shift_hz - line.shift_hz, -1, 1);
        assert_between(got.report.clock_ppm - line.clock_ppm, -30, 30);
        line.snr_db += 7;
        for (int fault = 0; fault < 3; fault++) {
            line.mutes = (sim_spans){.count = fault == 0, .at = {{middle + 0.06, cases[i].mute_s}}};
            line.cuts = (sim_spans){.count = fault == 1, .at = {{middle / 3, 0.0213}}};
            line.clicks_per_s = fault == 2 && i ? 2 : 0;
            assert_true(exact(kit_cross(picture, &sound, line)));
        }
        free(sound.samples);
    }
    still_picture_destroy(picture);
}

static void any_block_size_gives_the_same_and_a_part_is_the_whole_blurred(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){0}, 2);
    recording sound = kit_record(picture, "noisy");
    const kit_result first = kit_hear(picture, sound.samples, sound.count, 1);
    for (int most = 7; most < 100000; most *= 20) {
        const kit_result got = kit_hear(picture, sound.samples, sound.count, most);
        assert_true(exact(got) && got.report.snr_db == first.report.snr_db);
    }
    const kit_result part = kit_hear(picture, sound.samples, sound.count * 4 / 10, 500);
    assert_true(part.found && !part.report.complete && part.report.lost_pixels > 0);
    assert_between(difference_psnr_db(&part.difference), 30, 45);
    free(sound.samples);
    still_picture_destroy(picture);
}

static void a_repeat_completes_a_late_listener(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){0}, 3);
    recording sound;
    assert_true(recording_make(&sound, picture, &(still_tx_options){.mode = "phone", .repeat = 2}, NULL));
    assert_true(exact(kit_hear(picture, sound.samples + sound.count / 4, sound.count * 55 / 100, 500)));
    assert_false(exact(kit_hear(picture, sound.samples + sound.count / 4, sound.count / 4, 500)));
    free(sound.samples);
    still_picture_destroy(picture);
}

static void every_frame_fits_its_arrays_and_the_band(void **state)
{
    (void)state;
    for (const ofdm_mode *m = ofdm_modes; m < ofdm_modes + OFDM_MODES; m++) {
        assert_between(OFDM_CENTRE_HZ + (m->first - 1.0) * OFDM_BASEBAND_HZ / m->size, BAND_LOW_HZ, 400);
        assert_between(OFDM_CENTRE_HZ + (double)(m->first + m->carriers) * OFDM_BASEBAND_HZ / m->size, 1300,
                       BAND_HIGH_HZ);
        assert_in_range(m->least_symbols + 1, CELLS_OPENING_SYMBOLS, m->most_symbols);
        assert_true(m->most_symbols < OFDM_MOST_SYMBOLS && m->carriers + 7 <= OFDM_MOST_CARRIERS);
        assert_true((m->most_symbols + 1) * m->carriers <= OFDM_MOST_CELLS &&
                    (m->most_symbols + 1) * m->size <= 2 * OFDM_MOST_CELLS);
        assert_true(ofdm_data_cells(m, m->most_symbols) * 2 * m->axis_bits <= OFDM_MOST_BITS);
        assert_true(ofdm_frame_bytes(m, m->most_symbols) <= PACKET_MOST_BYTES);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_mode_has_its_threshold_and_survives_faults),
        cmocka_unit_test(any_block_size_gives_the_same_and_a_part_is_the_whole_blurred),
        cmocka_unit_test(a_repeat_completes_a_late_listener),
        cmocka_unit_test(every_frame_fits_its_arrays_and_the_band)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
