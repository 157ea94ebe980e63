/* What has come of an item outlasts other items, stalls and the end of a recording. */
#include "tests/support/kit.h"

#include "line/any/burst.h"
#include "rx/shelf_file.h"
#include "station/receiver.h"

typedef struct {
    receiver receiver;
    int rough, exact;
    still_report last; /* final */
} listener;

static void count_report(void *user, const still_report *report)
{
    listener *l = user;
    if (!report->final)
        return;
    l->exact += report->verified;
    l->rough += !report->verified;
    l->last = *report;
}

static void open_line(listener *l, int channels)
{
    const rx_sink sink = {.handler = count_report, .user = l};
    assert_true(receiver_open(&l->receiver, channels, NARROWBAND_HZ, sink, NULL));
}

static void play(listener *l, const recording *sound, double from_s, double to_s)
{
    const size_t from = (size_t)(from_s * sound->rate_hz),
                 to = min_size((size_t)(to_s * sound->rate_hz), sound->count);
    receiver_write(&l->receiver, sound->samples + from, to - from, 0);
}

static void rest(listener *l, double seconds)
{
    static const float silence[NARROWBAND_HZ / 10];
    for (long i = 0; i < lround(10 * seconds); i++)
        receiver_write(&l->receiver, silence, COUNT(silence), 0);
}

static recording sound_of(uint64_t seed, const still_tx_options *how)
{
    still_picture *picture = kit_scene((still_shape){0}, 1);
    picture->levels[0] = (uint8_t)(seed % 64); /* Each is another picture, and takes as long. */
    recording sound;
    assert_true(recording_make(&sound, picture, how, NULL));
    still_picture_destroy(picture);
    return sound;
}

static void a_full_shelf_of_halves_is_completed(void **state)
{
    (void)state;
    static const char *const modes[] = {"any", "noisy"};
    recording sounds[SHELF_PLACES];
    listener l = {0};
    open_line(&l, 1);
    for (int i = 0; i < SHELF_PLACES; i++) {
        sounds[i] = sound_of((uint64_t)i + 1, &(still_tx_options){.mode = modes[i % 2], .seconds = 20});
        play(&l, &sounds[i], 0, 4 * ANY_PERIOD_SECONDS);
        rest(&l, 1);
    }
    assert_int_equal(l.exact, 0);
    listener fresh = {0};
    open_line(&fresh, 1);
    play(&fresh, &sounds[0], 4 * ANY_PERIOD_SECONDS, 11 * ANY_PERIOD_SECONDS);
    receiver_finish(&fresh.receiver);
    assert_int_equal(fresh.exact, 0); /* So the second half alone is too little. */
    receiver_clear(&fresh.receiver);
    for (int i = 0; i < SHELF_PLACES; i++) {
        play(&l, &sounds[i], i % 2 ? 1 : 4 * ANY_PERIOD_SECONDS, i % 2 ? 20 : 11 * ANY_PERIOD_SECONDS);
        rest(&l, 1);
        assert_int_equal(l.exact, i + 1);
        free(sounds[i].samples);
    }
    receiver_clear(&l.receiver);
}

static void recordings_add_up_whichever_channel_has_the_sound(void **state)
{
    (void)state;
    const recording sound = sound_of(1, &(still_tx_options){.mode = "any", .seconds = 20});
    listener l = {0};
    open_line(&l, 2);
    for (int i = 0; i < 4 * ANY_PERIOD; i++)
        receiver_write(&l.receiver, (float[]){0, sound.samples[i]}, 1, 0);
    receiver_finish(&l.receiver);
    receiver_close(&l.receiver);
    const still_report rough = l.last;
    open_line(&l, 1);
    play(&l, &sound, 10 * ANY_PERIOD_SECONDS, 15 * ANY_PERIOD_SECONDS);
    receiver_finish(&l.receiver);
    assert_true(l.rough == 1 && l.exact == 1);
    assert_true(rough.identity && rough.identity == l.last.identity);
    receiver_clear(&l.receiver);
    free(sound.samples);
}

static void a_stall_is_no_new_sending_but_a_fresh_start_is(void **state)
{
    (void)state;
    static const still_tx_options ways[] = {{.mode = "any", .seconds = 20}, {.mode = "phone", .repeat = 5}};
    for (int i = 0; i < COUNT(ways); i++) {
        const recording sound = sound_of(1, &ways[i]);
        listener l = {0};
        open_line(&l, 1);
        play(&l, &sound, 0, 7.1);
        rest(&l, 0.6);
        play(&l, &sound, 7.1, 9.3);
        rest(&l, 15);
        play(&l, &sound, 9.3, 20);
        assert_true(l.exact == 1 && l.rough == 0);
        play(&l, &sound, 0, 7);
        assert_true(l.exact == 2 && l.rough == 0);
        receiver_clear(&l.receiver);
        free(sound.samples);
    }
}

static void packets_without_their_start_show_nothing_until_it_comes(void **state)
{
    (void)state;
    const recording sound = sound_of(1, &(still_tx_options){.mode = "noisy"});
    listener l = {0};
    open_line(&l, 1);
    play(&l, &sound, 2.5, 20);
    receiver_finish(&l.receiver);
    assert_true(l.exact == 0 && l.rough == 0);
    assert_true(receiver_sink(&l.receiver)->signs.headless_packets > 0);
    play(&l, &sound, 0, 3.5);
    assert_int_equal(l.exact, 1);
    receiver_clear(&l.receiver);
    free(sound.samples);
}

static void the_shelf_thins_the_largest_to_keep_within_its_memory(void **state)
{
    (void)state;
    enum { ROWS = 4000, BURSTS = 100, ITEMS = 12 };
    static const int8_t llrs[ROWS * RAPTOR_LANES];
    shelf *s = shelf_create(NULL);
    for (uint32_t id = 0; id < ITEMS; id++) {
        reception *r = reception_create((item_key){.id = id, .length = ANY_MOST_BYTES}, true);
        for (uint32_t i = 0; i < (id ? BURSTS : 2); i++)
            combiner_add(
                r->soft_bits,
                &(soft_rows){.first = i * ROWS, .count = ROWS, .llrs = llrs, .information = (float)(i % 2)});
        shelf_put(s, r, 0);
        assert_in_range(shelf_memory(s), 1, SHELF_MOST_BYTES);
    }
    assert_true(shelf_memory(s) > (size_t)SHELF_MOST_BYTES / 10 * 9);
    for (uint32_t id = 0; id < ITEMS; id++) {
        const reception *r = shelf_find(s, &(item_key){.id = id, .length = ANY_MOST_BYTES}, 0);
        assert_non_null(r);
        assert_between(combiner_has(r->soft_bits), id ? 0.35 * BURSTS : 1,
                       BURSTS); /* The useless half went first. */
    }
    shelf_destroy(s);
}

/* One run of a program: it restores what was saved, hears a piece, and saves again before the piece is over.
 */
static listener run_once(buffer *saved, const recording *sound, double from_s, double to_s)
{
    listener l = {0};
    if (saved->size)
        assert_true(shelf_read(receiver_shelf(&l.receiver, NULL), saved->bytes, saved->size, NULL));
    const rx_sink sink = {.handler = count_report, .user = &l};
    assert_true(receiver_open(&l.receiver, 1, sound->rate_hz, sink, NULL));
    play(&l, sound, from_s, to_s);
    rest(&l, 1);
    buffer_free(saved);
    shelf_write(l.receiver.shelf, saved);
    receiver_finish(&l.receiver);
    receiver_clear(&l.receiver);
    return l;
}

static void what_is_saved_adds_up_in_a_later_run_and_counts_once(void **state)
{
    (void)state;
    static const struct {
        const char *mode;
        double first_s, from_s, to_s;
    } cases[] = {{"any", 2.5, 6.2, 9.4}, {"voice", 2.5, 9.9, 12.9}, {"noisy", 3.5, 2.5, 20}};
    for (int i = 0; i < COUNT(cases); i++) {
        const recording sound = sound_of(1, &(still_tx_options){.mode = cases[i].mode, .seconds = 40});
        buffer saved = {0}, none = {0};
        const double progress = run_once(&saved, &sound, 0, cases[i].first_s).last.progress;
        assert_between(progress, 0.2, 0.9);
        assert_between(run_once(&saved, &sound, 0, cases[i].first_s).last.progress - progress, -0.02, 0.02);
        assert_int_equal(run_once(&none, &sound, cases[i].from_s, cases[i].to_s).exact, 0);
        assert_int_equal(run_once(&saved, &sound, cases[i].from_s, cases[i].to_s).exact, 1);
        assert_int_equal(saved.size, 0);
        buffer_free(&none);
        free(sound.samples);
    }
}

static void a_shelf_merges_what_it_reads_and_refuses_what_is_damaged(void **state)
{
    (void)state;
    const recording sound = sound_of(1, &(still_tx_options){.mode = "any", .seconds = 20});
    buffer first = {0}, second = {0};
    const still_report part = run_once(&first, &sound, 0, 3 * ANY_PERIOD_SECONDS).last;
    run_once(&second, &sound, 2 * ANY_PERIOD_SECONDS, 5 * ANY_PERIOD_SECONDS);
    shelf *s = shelf_create(NULL);
    assert_true(shelf_read(s, first.bytes, first.size, NULL) &&
                shelf_read(s, second.bytes, second.size, NULL));
    assert_true(shelf_read(s, first.bytes, first.size, NULL));
    assert_between(shelf_unfinished_at(s, 0)->progress / part.progress, 1.6, 1.75); /* five bursts to three */
    assert_null(shelf_unfinished_at(s, 1));
    shelf_forget(s, part.identity);
    first.bytes[first.size / 2] ^= 1;
    assert_false(shelf_read(s, first.bytes, first.size, NULL) ||
                 shelf_read(s, second.bytes, second.size - 1, NULL));
    assert_null(shelf_unfinished_at(s, 0));
    shelf_destroy(s);
    buffer_free(&first);
    buffer_free(&second);
    free(sound.samples);
}

static void a_better_reading_of_a_second_hearing_keeps_the_first(void **state)
{
    (void)state;
    int8_t llrs[2][RAPTOR_LANES];
    for (int i = 0; i < RAPTOR_LANES; i++) {
        llrs[0][i] = 10;
        llrs[1][i] = i % 4 ? 10 : -10;
    }
    combiner *c = combiner_create(100, NULL);
    assert_true(combiner_add(c, &(soft_rows){.count = 1, .llrs = llrs[0], .information = 4}));
    assert_false(combiner_add(c, &(soft_rows){.count = 1, .llrs = llrs[0], .information = 4}));
    assert_true(combiner_add(c, &(soft_rows){.count = 1, .llrs = llrs[1], .information = 2}));
    combiner_add(c, &(soft_rows){.count = 1, .llrs = llrs[1], .information = 3, .replaces = true});
    assert_between(combiner_has(c), 5, 7);
    combiner_destroy(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_shelf_of_halves_is_completed),
        cmocka_unit_test(recordings_add_up_whichever_channel_has_the_sound),
        cmocka_unit_test(a_stall_is_no_new_sending_but_a_fresh_start_is),
        cmocka_unit_test(packets_without_their_start_show_nothing_until_it_comes),
        cmocka_unit_test(what_is_saved_adds_up_in_a_later_run_and_counts_once),
        cmocka_unit_test(a_shelf_merges_what_it_reads_and_refuses_what_is_damaged),
        cmocka_unit_test(a_better_reading_of_a_second_hearing_keeps_the_first),
        cmocka_unit_test(the_shelf_thins_the_largest_to_keep_within_its_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
