/* Whole sessions between two stations, in memory and much faster than real time. */
#include "tests/support/ends.h"

static void a_clean_line_takes_a_quick_mode_both_ways_at_once(void **state)
{
    (void)state;
    assert_between(run_session(&(path){.preset = "cable", .snr_db = 36}, 1, "cable"), 6, 11);
    assert_between(run_session(&(path){.preset = "cable", .snr_db = 36}, 2, "cable"), 6, 16);
}

static void a_mobile_call_with_one_side_heard_at_a_time_takes_any(void **state)
{
    (void)state;
    assert_between(
        run_session(&(path){.preset = "cable", .snr_db = 36, .amr = true, .one_side = true}, 1, "any"), 15,
        32);
    assert_between(run_session(&(path){.preset = "shortwave", .snr_db = -2, .one_side = true}, 1, NULL), 40,
                   120);
}

static void where_both_are_heard_the_ack_stops_the_sender_in_mid_turn(void **state)
{
    (void)state;
    const path both = {.preset = "cable", .snr_db = 36, .dead_s = 22},
               one_side = {.preset = "cable", .snr_db = 36, .one_side = true, .dead_s = 22};
    assert_between(run_session(&one_side, 1, "voice") - run_session(&both, 1, "voice"), 10, 50);
}

static void two_ends_that_begin_together_on_two_wires_sort_it_out(void **state)
{
    (void)state;
    assert_between(run_session(&(path){.preset = "phone", .snr_db = 24, .echo = 0.5F}, 1, NULL), 6, 16);
    /* With this seed they back off alike three times. */
    assert_between(
        run_session(&(path){.preset = "phone", .snr_db = 24, .one_side = true, .seed = 2}, 2, NULL), 100,
        200);
}

/* The second end presses Send so long after the first. Gives when each was told that it had delivered. */
static void send_both_ways(const path *p, double later_s, double delivered_at[2])
{
    end *ends[2];
    open_ends(p, ends);
    send_scene(ends[0], 1);
    while (ends[0]->driver.seconds < later_s)
        step_ends(ends);
    send_scene(ends[1], 2);
    run_until_sent(ends);
    for (int i = 0; i < 2; i++) {
        const sending_view sending = station_sending(ends[i]->driver.station);
        assert_int_equal(sending.state, SEND_DELIVERED);
        assert_has_scene(ends[i]->far, (uint64_t)i + 1);
        delivered_at[i] = i * later_s + sending.seconds;
    }
    print_message("%.1f s and %.1f s\n", delivered_at[0], delivered_at[1]);
    close_ends(ends);
}

/* A picture alone takes 9 s on this line. */
static void an_end_that_gave_way_goes_as_soon_as_the_other_has_finished(void **state)
{
    (void)state;
    double at[2];
    send_both_ways(&(path){.preset = "cable", .snr_db = 30, .one_side = true}, 3, at);
    assert_between(at[1] - at[0], 7, 13);
}

/* The first end is by then in a turn of 15 s, which the second would have to wait out. */
static void a_long_turn_makes_way_for_an_ack(void **state)
{
    (void)state;
    double at[2];
    send_both_ways(&(path){.preset = "cable", .snr_db = 2}, 9, at);
    assert_between(at[0], 30, 38);
    assert_between(at[1], 38, 49);
}

/* The sender cannot know that the quick mode got through, and goes on with bursts. */
static void a_picture_whose_confirmation_is_lost_is_kept_once(void **state)
{
    (void)state;
    const path p = {.preset = "cable", .snr_db = 36, .acks_lost_from_s = 5, .acks_lost_to_s = 20};
    assert_between(run_session(&p, 1, "voice"), 20, 40);
}

static void a_session_that_falls_back_has_its_whole_time_at_both_ends(void **state)
{
    (void)state;
    end *ends[2];
    open_ends(&(path){.preset = "cable", .snr_db = 36, .acks_lost_to_s = 9}, ends);
    send_scene(ends[0], 1);
    run_until_sent(ends);
    assert_between(ends[1]->arrived_at, 12, 40);
    assert_between(ends[1]->arrived_at - ends[1]->got.report.seconds, 0, 2);
    assert_between(ends[0]->driver.seconds - station_sending(ends[0]->driver.station).seconds, 0, 0.1);
    close_ends(ends);
}

static void a_room_is_quicker_with_the_upper_band(void **state)
{
    (void)state;
    const double narrow_s = run_session(&(path){.preset = "room", .snr_db = 24}, 1, NULL);
    assert_between(run_session(&(path){.preset = "room", .snr_db = 24, .wideband = true}, 1, "any"), 8,
                   narrow_s - 1);
}

static void a_queue_goes_in_order(void **state)
{
    (void)state;
    end *ends[2];
    open_ends(&(path){.preset = "cable", .snr_db = 36}, ends);
    for (uint64_t seed = 1; seed <= 3; seed++)
        send_scene(ends[0], seed);
    run_until_sent(ends);
    assert_int_equal(station_sending(ends[0]->driver.station).state, SEND_DELIVERED);
    assert_int_equal(ends[1]->kept, 3);
    assert_has_scene(ends[1], 3);
    close_ends(ends);
}

static void a_picture_is_confirmed_only_once_it_is_kept(void **state)
{
    (void)state;
    end *ends[2];
    open_ends(&(path){.preset = "cable", .snr_db = 36}, ends);
    ends[1]->keeps_after_s = 4;
    send_scene(ends[0], 1);
    run_until_sent(ends);
    assert_int_equal(station_sending(ends[0]->driver.station).state, SEND_DELIVERED);
    assert_between(ends[0]->driver.seconds - ends[1]->arrived_at, 4, 9);
    close_ends(ends);
}

/* The first path takes packets, and the second, which is dead while it is probed, takes bursts. */
static void a_picture_that_is_not_kept_fails_and_stops_the_queue(void **state)
{
    (void)state;
    const path paths[] = {{.preset = "cable", .snr_db = 36}, {.preset = "cable", .snr_db = 36, .dead_s = 4}};
    for (int i = 0; i < COUNT(paths); i++) {
        end *ends[2];
        open_ends(&paths[i], ends);
        ends[1]->keeps_after_s = INFINITY;
        send_scene(ends[0], 1);
        send_scene(ends[0], 2);
        run_until_sent(ends);
        const sending_view sending = station_sending(ends[0]->driver.station);
        assert_int_equal(sending.state, SEND_FAILED);
        assert_non_null(strstr(sending.remark, "could not keep it"));
        assert_int_equal(ends[1]->kept, 1);
        assert_has_scene(ends[1], 1);
        close_ends(ends);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_line_takes_a_quick_mode_both_ways_at_once),
        cmocka_unit_test(a_mobile_call_with_one_side_heard_at_a_time_takes_any),
        cmocka_unit_test(where_both_are_heard_the_ack_stops_the_sender_in_mid_turn),
        cmocka_unit_test(two_ends_that_begin_together_on_two_wires_sort_it_out),
        cmocka_unit_test(an_end_that_gave_way_goes_as_soon_as_the_other_has_finished),
        cmocka_unit_test(a_long_turn_makes_way_for_an_ack),
        cmocka_unit_test(a_picture_whose_confirmation_is_lost_is_kept_once),
        cmocka_unit_test(a_session_that_falls_back_has_its_whole_time_at_both_ends),
        cmocka_unit_test(a_room_is_quicker_with_the_upper_band),
        cmocka_unit_test(a_queue_goes_in_order),
        cmocka_unit_test(a_picture_is_confirmed_only_once_it_is_kept),
        cmocka_unit_test(a_picture_that_is_not_kept_fails_and_stops_the_queue)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
