/* The sync detector of `any`, by itself. */
#include "tests/support/kit.h"

#include "line/any/search.h"
#include "tests/support/bursts.h"

#define TIME_TOLERANCE (0.015 * ANY_RATE_HZ) /* as detector.h promises */

typedef struct {
    int right, wrong, sure;
    int first_index; /* of the first burst that was found */
} tally;

static tally detect(bursts *b, double offset_hz)
{
    bursts_mix_down(b);
    any_detector *d = any_detector_create(NULL);
    tally t = {.first_index = -1};
    for (int64_t time = 0; (double)time <= baseband_now(b->sound); time += 2) {
        any_detection found;
        if (!any_detect(d, baseband_at(b->sound, (double)time), time, &found))
            continue;
        const int index = (int)lround((found.time - bursts_time(0)) / ANY_PERIOD);
        const bool is_right =
            fabs(found.time - bursts_time(index)) < TIME_TOLERANCE && fabs(found.offset_hz - offset_hz) < 2;
        if (is_right && !t.right)
            t.first_index = index;
        if (is_right)
            t.right++;
        else
            t.wrong++;
        if (search_is_sure_of(&found))
            t.sure++;
    }
    any_detector_destroy(d);
    bursts_destroy(b);
    print_message("%d right from burst %d, %d wrong, %d sure\n", t.right, t.first_index, t.wrong, t.sure);
    return t;
}

static sim_settings line_with(double snr_db, double shift_hz)
{
    sim_settings line = sim_clean();
    line.snr_db = snr_db;
    line.shift_hz = shift_hz;
    return line;
}

static void a_strong_sound_is_found_at_once_however_it_is_tuned(void **state)
{
    (void)state;
    const double shifts_hz[] = {-190, -37, 0, 10.4, 190};
    for (int i = 0; i < COUNT(shifts_hz); i++) {
        const tally t = detect(bursts_create(line_with(15, shifts_hz[i]), false), shifts_hz[i]);
        assert_int_equal(t.first_index, 0);
        assert_true(t.right >= BURSTS);
        assert_in_range(t.wrong, 0, 2);
    }
}

static void a_sound_below_the_noise_is_found_after_a_few_bursts(void **state)
{
    (void)state;
    const tally t = detect(bursts_create(line_with(-4, 55), false), 55);
    assert_in_range(t.first_index, 1, 8);
    assert_true(t.right >= BURSTS / 2);
}

static void a_tone_ten_times_as_strong_does_not_drown_it(void **state)
{
    (void)state;
    bursts *b = bursts_create(line_with(15, 0), false);
    for (int i = 0; i < BURSTS_SAMPLES; i++)
        b->samples[i] += (float)(0.05 * sqrt(20) * sin(TAU * 1234 * i / ANY_RATE_HZ));
    assert_true(detect(b, 0).right >= BURSTS - 2);
}

static void noise_is_never_surely_a_burst(void **state)
{
    (void)state;
    const tally t = detect(bursts_create(line_with(0, 0), true), 0);
    assert_int_equal(t.sure, 0);
    assert_in_range(t.right + t.wrong, 0, BURSTS / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_strong_sound_is_found_at_once_however_it_is_tuned),
                                       cmocka_unit_test(a_sound_below_the_noise_is_found_after_a_few_bursts),
                                       cmocka_unit_test(a_tone_ten_times_as_strong_does_not_drown_it),
                                       cmocka_unit_test(noise_is_never_surely_a_burst)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
