/* What belongs together, told from reports and their times alone. */
#include "station/arrivals.h"

#include "station/arrivals_file.h"
#include "station/gaps.h"
#include "tests/support/kit.h"

#define MORNING 1.8e9 /* seconds since 1970 */

enum { SESSION = 0 }; /* as a sound's number */

typedef struct {
    arrivals record;
    arrival_source source;
    double now;
} listener;

static int set_up(void **state)
{
    listener *l = allocate(1, sizeof *l, NULL);
    l->now = MORNING;
    *state = l;
    return 0;
}

static int tear_down(void **state)
{
    free(*state);
    return 0;
}

static still_arrival hear(listener *l, still_report report)
{
    arrivals_stamp(&l->record, &l->source, &report, l->now++);
    return report.arrival;
}

static void change_source(listener *l)
{
    l->source = (arrival_source){0};
}

static still_report text(uint64_t identity)
{
    return (still_report){
        .kind = STILL_TEXT, .identity = identity, .final = true, .complete = true, .progress = 1};
}

static still_report picture(uint64_t identity)
{
    static const still_picture any = {0};
    still_report report = text(identity);
    report.kind = STILL_PICTURE;
    report.picture = &any;
    return report;
}

static still_report rough(still_report report, double progress)
{
    report.complete = false;
    report.progress = progress;
    return report;
}

static still_report begun(still_report report)
{
    report.final = false;
    return rough(report, 0.1);
}

/* The batch whose identities are 11, 12 and 13, or 21, 22 and 23, and so on. */
static still_report of_three(uint64_t identity, unsigned sound)
{
    still_report report = text(identity);
    report.number = (int)(identity % 10);
    report.of = 3;
    report.sound = sound;
    return report;
}

static still_report live_at(double start_s)
{
    still_report report = picture(1000 + (uint64_t)start_s);
    report.is_live = true;
    report.start_seconds = start_s;
    report.seconds = 2;
    return report;
}

static void assert_gaps(still_gaps gaps, const char *wanted)
{
    buffer written = {0};
    gaps_write(&gaps, &written);
    assert_string_equal(buffer_text(&written), wanted);
    buffer_free(&written);
}

static void an_item_is_one_entry_until_it_is_whole(void **state)
{
    const still_arrival first = hear(*state, begun(picture(1)));
    assert_true(first.entry && first.began == MORNING);
    assert_false(hear(*state, rough(picture(1), 0.5)).is_redundant);
    assert_int_not_equal(hear(*state, picture(2)).entry, first.entry);
    change_source(*state);
    assert_true(hear(*state, rough(picture(1), 0.3)).is_redundant);
    const still_arrival whole = hear(*state, picture(1));
    assert_true(whole.entry == first.entry && whole.began == MORNING && !whole.is_redundant);
}

static void a_text_sent_again_is_news_and_a_picture_is_not(void **state)
{
    const uint64_t yes = hear(*state, text(1)).entry;
    const still_arrival again = hear(*state, begun(text(1)));
    assert_true(again.entry != yes && !again.is_redundant);
    assert_int_equal(hear(*state, text(1)).entry, again.entry);

    const uint64_t cat = hear(*state, picture(2)).entry;
    const still_report copies[] = {begun(picture(2)), rough(picture(2), 0.9), picture(2)};
    for (int i = 0; i < COUNT(copies); i++) {
        const still_arrival copy = hear(*state, copies[i]);
        assert_true(copy.entry == cat && copy.is_redundant);
    }
}

static void each_picture_with_no_identity_is_an_entry(void **state)
{
    const uint64_t first = hear(*state, begun(picture(0))).entry;
    assert_int_equal(hear(*state, rough(picture(0), 0.5)).entry, first);
    assert_int_not_equal(hear(*state, picture(0)).entry, first);
}

static void two_records_give_different_numbers(void **state)
{
    const uint64_t before = hear(*state, text(1)).entry;
    *(listener *)*state = (listener){.now = MORNING};
    assert_int_not_equal(hear(*state, text(1)).entry, before);
}

static void a_second_batch_does_not_fill_the_first(void **state)
{
    const still_arrival first = hear(*state, of_three(12, 1));
    assert_gaps(hear(*state, of_three(13, 1)).missing, "1-1");
    const still_arrival second = hear(*state, of_three(21, 2));
    assert_true(second.sending != first.sending && second.began > first.began);
    assert_gaps(second.missing, "2-3");
    assert_gaps(hear(*state, of_three(22, 2)).missing, "3-3");
    const still_arrival last = hear(*state, of_three(23, 2));
    assert_true(last.sending == second.sending && !last.missing.count);
    assert_gaps(hear(*state, of_three(12, 3)).missing, "1-1");
}

static void a_late_listener_has_item_1_last(void **state)
{
    const uint64_t sending = hear(*state, of_three(12, 1)).sending;
    hear(*state, of_three(13, 1));
    const still_arrival last = hear(*state, of_three(11, 1));
    assert_true(last.sending == sending && !last.missing.count);
}

static void a_batch_played_again_fills_its_gaps(void **state)
{
    const still_arrival one = hear(*state, of_three(11, 1));
    const still_arrival two = hear(*state, rough(of_three(12, 1), 0.5));
    assert_gaps(two.missing, "2-3");
    change_source(*state);
    const still_arrival again = hear(*state, of_three(11, 1));
    assert_true(again.entry == one.entry && again.is_redundant);
    assert_int_equal(hear(*state, of_three(12, 1)).entry, two.entry);
    const still_arrival last = hear(*state, of_three(13, 1));
    assert_true(last.sending == one.sending && last.began == one.began && !last.missing.count);
}

static void a_replay_that_begins_with_the_gap_is_known_by_its_next_item(void **state)
{
    const still_arrival two = hear(*state, of_three(12, 1));
    const still_arrival three = hear(*state, of_three(13, 1));
    const still_arrival one = hear(*state, of_three(11, 2));
    const still_arrival next = hear(*state, begun(of_three(12, 2)));
    assert_true(next.entry == two.entry && next.sending == two.sending && next.absorbed == one.sending);
    assert_gaps(next.missing, "");
    assert_int_equal(hear(*state, of_three(13, 2)).entry, three.entry);
}

static void a_batch_that_only_begins_like_another_has_its_own_gaps(void **state)
{
    const uint64_t first = hear(*state, of_three(11, 1)).sending;
    hear(*state, of_three(12, 1));
    hear(*state, of_three(11, 2));
    const still_arrival other = hear(*state, of_three(22, 2));
    assert_int_not_equal(other.sending, first);
    assert_gaps(other.missing, "3-3");
}

static void a_batch_that_shares_a_later_item_is_another(void **state)
{
    hear(*state, of_three(11, 1));
    const still_arrival shared = hear(*state, of_three(12, 1));
    const uint64_t second = hear(*state, of_three(21, 2)).sending;
    const still_arrival again = hear(*state, of_three(12, 2));
    assert_true(again.sending == second && again.entry != shared.entry);
    assert_gaps(again.missing, "3-3");
}

static void the_rest_of_a_batch_may_be_another_recording_if_it_comes_soon(void **state)
{
    listener *l = *state;
    const uint64_t sending = hear(l, of_three(11, 1)).sending;
    change_source(l);
    assert_int_equal(hear(l, of_three(12, 1)).sending, sending);
    l->now += 86400;
    assert_gaps(hear(l, of_three(23, 2)).missing, "1-2");
}

static void in_a_session_the_items_come_one_at_a_time(void **state)
{
    const uint64_t stopped = hear(*state, of_three(11, SESSION)).sending;
    const still_arrival one = hear(*state, of_three(21, SESSION));
    assert_int_not_equal(one.sending, stopped);
    hear(*state, rough(of_three(92, SESSION), 0.5));
    const uint64_t entry = hear(*state, begun(text(22))).entry; /* before its number is known */
    const still_arrival two = hear(*state, of_three(22, SESSION));
    assert_true(two.entry == entry && two.sending == one.sending);
    assert_gaps(two.missing, "3-3");
    assert_gaps(hear(*state, of_three(23, SESSION)).missing, "");
    assert_gaps(hear(*state, of_three(31, SESSION)).missing, "2-3");
}

static void a_batch_may_outgrow_the_record_and_repeat_an_identity(void **state)
{
    enum { COUNT_OF_ITEMS = 2 * ARRIVALS_ITEMS };
    still_arrival last = {0};
    for (int number = 1; number <= COUNT_OF_ITEMS; number++) {
        still_report report = text((uint64_t)(1 + number % 100));
        report.number = number;
        report.of = COUNT_OF_ITEMS;
        if (number != 300)
            last = hear(*state, report);
        assert_false(last.is_redundant);
    }
    assert_gaps(last.missing, "300-300");
}

static void restart(listener *l)
{
    buffer saved = {0};
    arrivals_write(&l->record, &saved);
    *l = (listener){.now = l->now};
    for (int times = 0; times < 2; times++) {
        cursor in = {.at = saved.bytes, .left = saved.size};
        assert_true(arrivals_read(&l->record, &in, NULL) && !in.left);
    }
    buffer_free(&saved);
}

static void only_what_is_unfinished_outlasts_a_restart(void **state)
{
    listener *l = *state;
    hear(l, picture(1));
    const still_arrival lone = hear(l, rough(picture(2), 0.7));
    const still_arrival one = hear(l, of_three(11, 1));
    restart(l);
    assert_true(l->record.item_count == 2 && l->record.batch_count == 1 && arrivals_have_gaps(&l->record));
    assert_false(hear(l, rough(picture(2), 0.7)).is_redundant);
    const still_arrival whole = hear(l, picture(2));
    assert_true(whole.entry == lone.entry && whole.began == lone.began);
    assert_int_equal(hear(l, of_three(11, 1)).entry, one.entry);
    hear(l, of_three(12, 1));
    assert_int_equal(hear(l, of_three(13, 1)).sending, one.sending);
    restart(l);
    assert_true(!l->record.item_count && !arrivals_have_gaps(&l->record));
}

static void a_full_record_fits_its_size_and_damage_adds_nothing(void **state)
{
    listener *l = *state;
    for (unsigned i = 0; i < ARRIVALS_BATCHES * STILL_MOST_ITEMS; i += 2) {
        still_report report = text(i + 1);
        report.number = (int)(i % STILL_MOST_ITEMS) + 1;
        report.of = STILL_MOST_ITEMS;
        report.sound = i / STILL_MOST_ITEMS + 1;
        hear(l, report);
    }
    buffer saved = {0};
    arrivals_write(&l->record, &saved);
    assert_between((double)saved.size, ARRIVALS_FILE_MOST_BYTES / 2.0, ARRIVALS_FILE_MOST_BYTES);
    *l = (listener){0};
    for (size_t at = 0; at < saved.size; at += 37) {
        assert_false(arrivals_read(&l->record, &(cursor){.at = saved.bytes, .left = at}, NULL));
        saved.bytes[at] ^= 0x40;
        assert_false(arrivals_read(&l->record, &(cursor){.at = saved.bytes, .left = saved.size}, NULL));
        saved.bytes[at] ^= 0x40;
    }
    assert_true(!l->record.item_count && !l->record.batch_count);
    buffer_free(&saved);
}

/* Hears live pictures at these times. Each letter of `streams` names the stream that one must be in. */
static void assert_streams(listener *l, const double *starts_s, const char *streams)
{
    uint64_t before = 0;
    for (int i = 0; streams[i]; i++) {
        const uint64_t expected = hear(l, begun(live_at(starts_s[i]))).entry;
        const still_arrival got = hear(l, live_at(starts_s[i]));
        assert_true(got.entry == expected && got.sending == expected && !got.is_redundant);
        assert_int_equal(got.entry == before, i && streams[i] == streams[i - 1]);
        before = got.entry;
    }
    change_source(l);
}

static void a_stream_that_misses_its_beat_is_another(void **state)
{
    assert_streams(*state, (double[]){0, 3.2, 7.5, 10.6, 17, 20.2, 23.4}, "aaaabbb");
}

static void a_slow_stream_is_known_by_its_interval(void **state)
{
    assert_streams(*state, (double[]){0, 600, 1200, 1800, 3000, 3600}, "abbbcc");
    assert_streams(*state, (double[]){0, 3, 600, 900}, "aabc");
}

static void in_a_session_a_stream_waits_for_a_slow_picture(void **state)
{
    const uint64_t stream = hear(*state, live_at(0)).entry;
    hear(*state, live_at(5));
    still_report slow = live_at(10);
    slow.seconds = 20;
    hear(*state, slow);
    assert_int_equal(hear(*state, live_at(33)).entry, stream);
}

static void a_stream_has_one_sender_and_one_source(void **state)
{
    still_report ours = live_at(0);
    still_report theirs = live_at(6);
    strcpy(ours.callsign, "N0CALL");
    strcpy(theirs.callsign, "N1CALL");
    const uint64_t first = hear(*state, ours).entry;
    assert_int_equal(hear(*state, rough(live_at(3), 0.5)).entry, first);
    const uint64_t second = hear(*state, theirs).entry;
    assert_int_not_equal(second, first);
    change_source(*state);
    assert_int_not_equal(hear(*state, theirs).entry, second);
}

static void an_item_between_two_live_pictures_is_no_part_of_their_stream(void **state)
{
    const uint64_t stream = hear(*state, live_at(0)).entry;
    hear(*state, live_at(10));
    assert_int_not_equal(hear(*state, picture(1)).entry, stream);
    assert_int_not_equal(hear(*state, picture(0)).entry, stream);
    assert_int_equal(hear(*state, live_at(20)).entry, stream);
}

static void gaps_hold_every_other_item_of_a_full_sound(void **state)
{
    (void)state;
    still_gaps gaps = gaps_of_all(STILL_MOST_ITEMS + 2);
    for (int number = 2; number <= STILL_MOST_ITEMS; number += 2)
        gaps_remove(&gaps, number);
    assert_true(gaps_have(&gaps, STILL_MOST_ITEMS) && !gaps_have(&gaps, STILL_MOST_ITEMS - 2));
    assert_gaps(gaps_read("2,4-7,6-9"), "2-2,4-7");
    assert_gaps(gaps_read("1-70000"), "");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_item_is_one_entry_until_it_is_whole),
        TEST(a_text_sent_again_is_news_and_a_picture_is_not),
        TEST(each_picture_with_no_identity_is_an_entry),
        TEST(two_records_give_different_numbers),
        TEST(a_second_batch_does_not_fill_the_first),
        TEST(a_late_listener_has_item_1_last),
        TEST(a_batch_played_again_fills_its_gaps),
        TEST(a_replay_that_begins_with_the_gap_is_known_by_its_next_item),
        TEST(a_batch_that_only_begins_like_another_has_its_own_gaps),
        TEST(a_batch_that_shares_a_later_item_is_another),
        TEST(the_rest_of_a_batch_may_be_another_recording_if_it_comes_soon),
        TEST(in_a_session_the_items_come_one_at_a_time),
        TEST(a_batch_may_outgrow_the_record_and_repeat_an_identity),
        TEST(only_what_is_unfinished_outlasts_a_restart),
        TEST(a_full_record_fits_its_size_and_damage_adds_nothing),
        TEST(a_stream_that_misses_its_beat_is_another),
        TEST(a_slow_stream_is_known_by_its_interval),
        TEST(in_a_session_a_stream_waits_for_a_slow_picture),
        TEST(a_stream_has_one_sender_and_one_source),
        TEST(an_item_between_two_live_pictures_is_no_part_of_their_stream),
        TEST(gaps_hold_every_other_item_of_a_full_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
