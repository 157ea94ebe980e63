/* The tracker of `any`, by itself. */
#include "tests/support/kit.h"

#include "tests/support/bursts.h"

static burst_reading reading;

/* Reads the burst in hand as the one with that index, and gives its match. */
static float read_as(const any_tracker *t, const bursts *b, int index)
{
    any_layout layout;
    coded_header coded;
    part_header_encode(&b->header, &coded);
    any_layout_for(index, &layout);
    any_known_cells(&layout, &coded, reading.cells.pilots);
    memset(reading.cells.bits, 0, sizeof reading.cells.bits);
    tracker_read(t, &b->reader, &reading);
    return reading_match(&reading, NULL);
}

/* Follows the bursts from `first` to `last`, either way, and gives the time of each. */
static void follow(any_tracker *t, const bursts *b, int first, int last, double times[BURSTS])
{
    const int direction = last > first ? 1 : -1;
    for (int index = first; index != last + direction; index += direction) {
        assert_true(read_as(t, b, index) > TRACKER_WEAK_MATCH);
        tracker_accept(t, &reading);
        times[index] = t->time;
        if (index != last)
            tracker_step(t, direction);
    }
}

static bursts *bursts_at(double snr_db, double shift_hz, double clock_ppm)
{
    sim_settings line = sim_clean();
    line.snr_db = snr_db;
    line.shift_hz = shift_hz;
    line.clock_ppm = clock_ppm;
    return bursts_create(line, false);
}

static void it_finds_the_time_and_the_tuning_from_a_rough_start(void **state)
{
    (void)state;
    bursts *b = bursts_at(10, 31, 0);
    bursts_mix_down(b);
    double times[2][BURSTS];
    for (int i = 0; i < 2; i++) {
        any_tracker t = {.time = bursts_time(0) + (i ? 100 : -100), .offset_hz = 31.4};
        follow(&t, b, 0, BURSTS - 1, times[i]);
        assert_between(t.offset_hz, 30.9, 31.1);
    }
    assert_between(times[0][BURSTS - 1] - times[1][BURSTS - 1], -4, 4);
    assert_between(times[0][BURSTS - 1] - times[0][1], (BURSTS - 2) * ANY_PERIOD - 4,
                   (BURSTS - 2) * ANY_PERIOD + 4);
    bursts_destroy(b);
}

static void it_measures_the_clock_going_either_way(void **state)
{
    (void)state;
    bursts *b = bursts_at(10, 0, 400);
    bursts_mix_down(b);
    double times[BURSTS];
    any_tracker forwards = {.time = bursts_time(0)};
    follow(&forwards, b, 0, BURSTS - 1, times);
    const double true_error = (times[BURSTS - 1] - times[0]) / ((BURSTS - 1) * ANY_PERIOD) - 1;
    assert_between(1e6 * fabs(true_error), 380, 420);
    assert_between(1e6 * (forwards.clock_error - true_error), -40, 40);
    any_tracker backwards = {.time = forwards.time, .offset_hz = forwards.offset_hz};
    follow(&backwards, b, BURSTS - 1, 0, times);
    assert_between(1e6 * (backwards.clock_error - true_error), -40, 40);
    bursts_destroy(b);
}

static void a_jitter_buffers_skip_moves_the_time_and_not_the_clock(void **state)
{
    (void)state;
    enum { SKIP = ANY_RATE_HZ / 50, AT = BURSTS_LEAD + 12 * ANY_PERIOD - 500 };
    bursts *b = bursts_at(10, 0, 0);
    memmove(b->samples + AT, b->samples + AT + SKIP, (BURSTS_SAMPLES - AT - SKIP) * sizeof(float));
    bursts_mix_down(b);
    double times[BURSTS];
    any_tracker t = {.time = bursts_time(0)};
    follow(&t, b, 0, BURSTS - 1, times);
    assert_between(times[12] - times[11], ANY_PERIOD - SKIP - 1, ANY_PERIOD - SKIP + 1);
    assert_between(1e6 * t.clock_error, -30, 30);
    bursts_destroy(b);
}

/* The search for the best timing lifts the match of noise a little. */
static void a_burst_as_weak_as_the_noise_matches_far_better_than_noise(void **state)
{
    (void)state;
    sim_settings line = sim_clean();
    line.snr_db = 0;
    bursts *noise = bursts_create(line, true);
    bursts *weak = bursts_create(line, false);
    bursts_mix_down(noise);
    bursts_mix_down(weak);
    for (int index = 0; index < BURSTS; index++) {
        const any_tracker t = {.time = bursts_time(index)};
        assert_between(read_as(&t, noise, index), -5, 5);
        assert_between(read_as(&t, weak, index), 8, 100);
    }
    bursts_destroy(noise);
    bursts_destroy(weak);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_time_and_the_tuning_from_a_rough_start),
        cmocka_unit_test(it_measures_the_clock_going_either_way),
        cmocka_unit_test(a_jitter_buffers_skip_moves_the_time_and_not_the_clock),
        cmocka_unit_test(a_burst_as_weak_as_the_noise_matches_far_better_than_noise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
