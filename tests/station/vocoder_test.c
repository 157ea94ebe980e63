/* Sessions between two stations through the real Codec 2, as between two M17 radios. */
#include "tests/support/ends.h"

#include <codec2/codec2.h>

enum { FRAME = 160, TO_SENDER = 0, TO_RECEIVER = 1 };

/* One for each direction. NULL leaves that one as it is. */
typedef struct {
    struct CODEC2 *coders[2], *decoders[2];
} radios;

static void rebuild(void *user, int to, float *samples, int count)
{
    const radios *r = user;
    if (!r->coders[to])
        return;
    short pcm[FRAME];
    unsigned char bits[8];
    assert_int_equal(count, FRAME);
    for (int i = 0; i < FRAME; i++)
        pcm[i] = (short)(INT16_MAX / 2 * clampf(samples[i], -1, 1));
    codec2_encode(r->coders[to], bits, pcm);
    codec2_decode(r->decoders[to], pcm, bits);
    for (int i = 0; i < FRAME; i++)
        samples[i] = (float)pcm[i] / INT16_MAX;
}

static void queue(end *e, still_item what, settings how)
{
    outgoing out;
    plan p;
    const plan_request request = {.settings = how, .has_text_or_file = what.kind != STILL_PICTURE};
    assert_true(plan_make(&p, &request, (plan_line){.hears_answers = true}, NULL));
    assert_true(outgoing_make(&out, &(outgoing_source){.what = what}, &p, NULL));
    assert_true(station_send(e->driver.station, &out, 1, NULL));
}

/* `first` is the first direction that has a vocoder, and `last` the last. Gives the seconds that it took. */
static double deliver(still_item what, settings how, int first, int last)
{
    radios r = {0};
    for (int to = first; to <= last; to++) {
        r.coders[to] = codec2_create(CODEC2_MODE_3200);
        r.decoders[to] = codec2_create(CODEC2_MODE_3200);
    }
    const path p = {.preset = "cable", .snr_db = 40, .one_side = true, .change = rebuild, .user = &r};
    end *ends[2];
    open_ends(&p, ends);
    queue(ends[0], what, how);
    run_until_sent(ends);
    const sending_view sending = station_sending(ends[0]->driver.station);
    const double seconds = ends[0]->driver.seconds;
    print_message("%s, %.1f s\n", sending.mode, seconds);
    assert_int_equal(sending.state, SEND_DELIVERED);
    assert_int_equal(ends[1]->kept, 1);
    close_ends(ends);
    for (int to = first; to <= last; to++) {
        codec2_destroy(r.coders[to]);
        codec2_destroy(r.decoders[to]);
    }
    return seconds;
}

static still_item noise_file(uint8_t *bytes, size_t size)
{
    rng r = {.state = 1};
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)rng_below(&r, 256);
    return (still_item){.kind = STILL_FILE, .bytes = bytes, .size = size, .name = "noise"};
}

static void a_text_is_confirmed_through_a_vocoder_either_way_or_both(void **state)
{
    (void)state;
    static const char words[] = "All well. We need water.";
    const still_item text = {.kind = STILL_TEXT, .bytes = (const uint8_t *)words, .size = sizeof words - 1};
    assert_between(deliver(text, (settings){0}, TO_SENDER, TO_RECEIVER), 20, 55);
    assert_between(deliver(text, (settings){0}, TO_SENDER, TO_SENDER), 20, 55);
    assert_between(deliver(text, (settings){0}, TO_RECEIVER, TO_RECEIVER), 20, 55);
}

static void a_file_takes_several_spoken_turns(void **state)
{
    (void)state;
    uint8_t bytes[1500];
    const still_item file = noise_file(bytes, sizeof bytes);
    assert_between(deliver(file, (settings){0}, TO_SENDER, TO_RECEIVER), 50, 130);
}

/* Spoken, it would take an hour. */
static void with_a_vocoder_only_on_the_way_back_it_ends_in_the_quickest_kind(void **state)
{
    (void)state;
    static uint8_t bytes[100000];
    const still_item file = noise_file(bytes, sizeof bytes);
    assert_between(deliver(file, (settings){0}, TO_SENDER, TO_SENDER), 100, 240);
}

static void a_photograph_goes_in_sizes(void **state)
{
    (void)state;
    still_picture *picture =
        kit_scene((still_shape){.width = 140, .height = 140, .channels = 3, .bits = 8}, 1);
    const settings how = {.photo = true, .bytes = 1200};
    assert_between(deliver((still_item){.picture = picture}, how, TO_SENDER, TO_RECEIVER), 50, 150);
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_text_is_confirmed_through_a_vocoder_either_way_or_both),
        cmocka_unit_test(a_file_takes_several_spoken_turns),
        cmocka_unit_test(with_a_vocoder_only_on_the_way_back_it_ends_in_the_quickest_kind),
        cmocka_unit_test(a_photograph_goes_in_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
