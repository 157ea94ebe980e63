/* Photographs that go in sizes between two stations, in memory. */
#include "tests/support/ends.h"

#include <stdio.h>

#include "station/batch.h"

static const path clean = {.preset = "cable", .snr_db = 36};
static const path mobile = {.preset = "cable", .snr_db = 36, .amr = true};

/* The pictures are small, so as to code quickly, unless they are to sharpen for long. */
static void compose(batch *b, const char *words, int items, plan_line line)
{
    plan_request request = {.settings.photo = true, .items = items};
    char key[32], value[32];
    for (int used; sscanf(words, " %31[^=]=%31s%n", key, value, &used) == 2; words += used)
        if (strcmp(key, "passphrase") == 0)
            request.settings.passphrase = "correct horse battery staple";
        else
            assert_true(settings_set(&request.settings, key, value, NULL));
    const int side = request.settings.seconds > 0 || request.settings.passphrase ? 240 : 140;
    const still_shape shape = {.width = side, .height = side, .channels = 3, .bits = 8};
    plan p;
    assert_true(plan_make(&p, &request, line, NULL));
    assert_true(batch_open(b, items, NULL));
    for (int i = 0; i < items; i++) {
        still_picture *picture = kit_scene(shape, (uint64_t)i);
        assert_non_null(batch_add(b, &(still_item){.picture = picture}, &p, NULL, NULL));
        still_picture_destroy(picture);
    }
}

static void send_photographs(end *e, const char *words, int items)
{
    batch b;
    compose(&b, words, items, (plan_line){.hears_answers = true});
    assert_true(station_send(e->driver.station, b.outgoing, b.count, NULL));
    e->has_sent = true;
    batch_clear(&b);
}

static sending_view sending_of(end *ends[2])
{
    return station_sending(ends[0]->driver.station);
}

static void run(end *ends[2])
{
    while (sending_of(ends).state == SEND_BUSY)
        step_ends(ends);
    for (int i = 0; i < ends[1]->size_count; i++)
        print_message("%zu bytes at %.1f s\n", ends[1]->sizes[i].bytes, ends[1]->sizes[i].at);
    print_message("%s, %.1f s\n", sending_of(ends).mode, ends[0]->driver.seconds);
    assert_int_equal(sending_of(ends).state, SEND_DELIVERED);
}

static void a_quick_line_gets_only_the_usual_size(void **state)
{
    (void)state;
    for (int digital = 0; digital < 2; digital++) {
        path p = clean;
        p.digital = digital;
        end *ends[2];
        open_ends(&p, ends);
        send_photographs(ends[0], "bytes=3000", 1);
        run(ends);
        assert_int_equal(ends[1]->size_count, 1);
        assert_int_equal(ends[1]->kept, 1);
        assert_int_equal(sending_of(ends).delivered_bytes, ends[1]->sizes[0].bytes);
        assert_between(ends[0]->driver.seconds, 2, digital ? 5 : 9);
        close_ends(ends);
    }
}

static void a_batch_is_small_before_any_is_large_on_a_slow_line(void **state)
{
    (void)state;
    end *ends[2];
    path p = mobile;
    p.digital = true;
    open_ends(&p, ends);
    send_photographs(ends[0], "bytes=4000", 2);
    run(ends);
    assert_int_equal(ends[1]->size_count, 4);
    for (int i = 0; i < 4; i++) {
        assert_int_equal(ends[1]->sizes[i].number, 1 + i % 2);
        assert_int_equal(ends[1]->sizes[i].bytes > 1000, i >= 2);
    }
    assert_int_equal(ends[1]->kept, 2);
    close_ends(ends);
}

static void the_last_size_takes_the_time_that_is_left(void **state)
{
    (void)state;
    end *ends[2];
    const path echoing = {.preset = "phone", .snr_db = 24, .echo = 0.5F};
    open_ends(&echoing, ends);
    send_photographs(ends[0], "bytes=2000 sharpen=true seconds=18", 1);
    run(ends);
    assert_int_equal(ends[1]->size_count, 2);
    assert_int_equal(ends[1]->kept, 1);
    assert_false(ends[1]->got.report.is_sharpening);
    assert_between(ends[0]->driver.seconds, 15, 19);
    assert_int_equal(ends[0]->size_count + ends[0]->kept, 0);
    close_ends(ends);
}

/* It gives each size back 8 s after it was ordered. */
typedef struct {
    const end *of;
    buffer order;
    double due_at;
} slow_coder;

static void code_slowly(void *user, station *s)
{
    slow_coder *c = user;
    if (!c->order.size && station_take_order(s, &c->order))
        c->due_at = c->of->driver.seconds + 8;
    if (!c->order.size || c->of->driver.seconds < c->due_at)
        return;
    coded_size filled = ladder_fill_order(&c->order, NULL);
    station_take_size(s, &filled);
    c->order = (buffer){0};
}

static void a_slow_coder_gives_a_quick_size_first_and_still_a_sharper_one(void **state)
{
    (void)state;
    end *ends[2];
    open_ends(&(path){.preset = "phone", .snr_db = 13}, ends);
    slow_coder coder = {.of = ends[0]};
    ends[0]->driver.coder = (driver_coder){.step = code_slowly, .user = &coder};
    send_photographs(ends[0], "bytes=1000 sharpen=true seconds=24", 1);
    run(ends);
    assert_int_equal(ends[1]->size_count, 3);
    assert_between(ends[1]->sizes[0].at, 4, 8);
    close_ends(ends);
}

static void a_private_one_is_made_sharper_and_stays_delivered_when_stopped(void **state)
{
    (void)state;
    end *ends[2];
    open_ends(&clean, ends);
    send_photographs(ends[0], "bytes=1000 passphrase=yes", 1);
    run(ends);
    const sending_view first = sending_of(ends);
    const uint64_t identity = ends[1]->got.report.identity;
    assert_true(first.could_be_sharper);
    char words[80];
    snprintf(words, sizeof words, "passphrase=yes sharper=%u:%zu", (unsigned)first.photograph,
             first.delivered_bytes);
    send_photographs(ends[0], words, 1);
    while (sending_of(ends).delivered_bytes == first.delivered_bytes)
        step_ends(ends);
    assert_true(sending_of(ends).is_sharpening);
    station_cancel(ends[0]->driver.station);
    run(ends);
    station_finish(ends[1]->driver.station);
    assert_int_equal(ends[1]->size_count, 2);
    assert_true(ends[1]->sizes[1].bytes > 2 * ends[1]->sizes[0].bytes);
    assert_true(ends[1]->got.report.identity == identity);
    close_ends(ends);
}

static void with_no_answer_it_sings_the_stages_as_forecast(void **state)
{
    (void)state;
    end *ends[2];
    path p = clean;
    p.acks_lost_to_s = INFINITY;
    open_ends(&p, ends);
    send_photographs(ends[0], "bytes=700", 1);
    while (ends[1]->size_count < 2)
        step_ends(ends);
    const sending_view sending = sending_of(ends);
    assert_string_equal(sending.mode, "voice");
    assert_between(sending.sound_s, sending.forecast.first_s, sending.forecast.good_s + 1);
    while (ends[1]->size_count < 3)
        step_ends(ends);
    assert_true(ends[1]->sizes[2].bytes > 1400);
    assert_int_equal(sending_of(ends).delivered_bytes, 0);
    close_ends(ends);
}

static void a_lost_confirmation_brings_no_smaller_picture(void **state)
{
    (void)state;
    end *ends[2];
    path p = clean;
    p.digital = true;
    p.acks_lost_to_s = 5;
    open_ends(&p, ends);
    send_photographs(ends[0], "bytes=2000", 1);
    run(ends);
    station_finish(ends[1]->driver.station);
    assert_int_equal(ends[1]->size_count, 1);
    assert_int_equal(ends[1]->kept, 1);
    close_ends(ends);
}

/* Answers the first turn with an ACK of a slow line, and gives the turn that follows. */
static part_header header_after(ack heard, bool keys_radio)
{
    batch b;
    compose(&b, "bytes=4000 sharpen=true", 1, (plan_line){.hears_answers = true, .keys_radio = keys_radio});
    outgoing_code_sizes(b.outgoing);
    climb *c = b.outgoing->climb;
    const climb_context x = {
        .line = &(line_spec){0}, .far = &(peer){0}, .lore = &(arq_lore){0}, .random = &(rng){0}};
    arq *a = climb_next_session(c, &x);
    turn t = arq_next_turn(a);
    assert_int_equal(t.packets.head.length, 0);
    buffer_free(&t.packets.out);
    if (heard.version)
        arq_take_ack(a, &heard);
    else
        arq_take_timeout(a);
    climb_end_turn(c, &x);
    t = arq_next_turn(climb_next_session(c, &x));
    assert_int_equal(t.parts[0].waveform == &waveforms[BURST_HISS], heard.version || keys_radio);
    buffer_free(&t.packets.out);
    batch_clear(&b);
    return t.parts[0].header;
}

static void an_older_far_end_gets_the_usual_size_with_its_preview(void **state)
{
    (void)state;
    for (int version = ANY_VERSION; version <= VOICE_VERSION; version++) {
        const part_header h =
            header_after((ack){.version = PACKET_VERSION, .newest_version = version}, false);
        assert_true(h.version == version && h.has_preview && h.length > 2000);
    }
    const ack todays = {.version = PACKET_VERSION, .newest_version = NEWEST_VERSION, .takes_sizes = true};
    const part_header h = header_after(todays, false);
    assert_true(part_header_size(&h).photograph && h.length < 1000);
}

static void with_no_answer_a_radio_hisses(void **state)
{
    (void)state;
    assert_true(header_after((ack){0}, true).length < 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quick_line_gets_only_the_usual_size),
        cmocka_unit_test(a_batch_is_small_before_any_is_large_on_a_slow_line),
        cmocka_unit_test(the_last_size_takes_the_time_that_is_left),
        cmocka_unit_test(a_slow_coder_gives_a_quick_size_first_and_still_a_sharper_one),
        cmocka_unit_test(a_private_one_is_made_sharper_and_stays_delivered_when_stopped),
        cmocka_unit_test(with_no_answer_it_sings_the_stages_as_forecast),
        cmocka_unit_test(a_lost_confirmation_brings_no_smaller_picture),
        cmocka_unit_test(an_older_far_end_gets_the_usual_size_with_its_preview),
        cmocka_unit_test(with_no_answer_a_radio_hisses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
