/* Whole two-way calls between two stations, in memory and much faster than real time. */
#include "tests/support/kit.h"

#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>

#include "station/station.h"

enum { FRAME = 160, RING = 1 << 13, ONE_WAY = 3 * NARROWBAND_HZ / 10 /* a round trip of 600 ms */ };
#define AHEAD_SECONDS 0.3

typedef struct {
    const char *preset;
    double snr_db;
    bool amr;      /* at 12.2 kbit/s, with its silence detector */
    bool one_side; /* is heard at a time */
    float echo;    /* the share of its own sound that an end hears */
    double dead_s; /* at the start */
    double answers_lost_from_s, answers_lost_to_s;
} path;

typedef struct {
    station station;
    receiver receiver;
    outcome got;
    int kept;
    float said[RING]; /* by the sample at which it leaves */
    size_t queued_to;
    sim *line; /* that it hears through */
    void *coder, *decoder;
} end;

static void on_report(void *user, const still_report *report)
{
    end *e = user;
    if (station_report(&e->station, report) && report->final) {
        outcome_take(&e->got, report);
        e->kept++;
    }
}

static end *open_end(const path *p, uint64_t seed)
{
    end *e = allocate(1, sizeof *e, NULL);
    sim_settings line = kit_line(p->preset);
    line.clock_ppm = 0; /* so that both ends keep one time */
    line.seed = seed;
    e->line = sim_create(&line, NULL);
    sim_set_levels(e->line, db_to_amplitude(TX_DEFAULT_LEVEL_DB), p->snr_db);
    e->coder = Encoder_Interface_init(1);
    e->decoder = Decoder_Interface_init();
    station_connect(&e->station, 0, (keying){0}, seed);
    assert_true(receiver_open(
        &e->receiver, 1, NARROWBAND_HZ,
        (rx_sink){.handler = on_report, .user = e, .acks = sender_talk(&e->station.sender)}, NULL));
    return e;
}

static void close_end(end *e)
{
    receiver_clear(&e->receiver);
    station_clear(&e->station);
    sim_destroy(e->line);
    Encoder_Interface_exit(e->coder);
    Decoder_Interface_exit(e->decoder);
    still_picture_destroy(e->got.picture);
    free(e);
}

static void speak(end *e, size_t now)
{
    float block[TRANSMITTER_BLOCK];
    assert_true(station_step(&e->station, (double)(e->queued_to - now) / NARROWBAND_HZ, NULL));
    for (size_t count; (count = station_speak(&e->station, AHEAD_SECONDS, block));)
        for (size_t i = 0; i < count; i++)
            e->said[e->queued_to++ % RING] = block[i];
}

static void through_amr(end *e, float *samples)
{
    short pcm[FRAME];
    unsigned char coded[64];
    for (int i = 0; i < FRAME; i++)
        pcm[i] = (short)(INT16_MAX * clampf(samples[i], -1, 1));
    Encoder_Interface_Encode(e->coder, MR122, pcm, coded, 0);
    Decoder_Interface_Decode(e->decoder, coded, pcm, 0);
    for (int i = 0; i < FRAME; i++)
        samples[i] = (float)pcm[i] / INT16_MAX;
}

static void hear(end *e, const end *far, const path *p, size_t now)
{
    float arriving[FRAME], heard[2 * FRAME];
    const float *own = e->said + now % RING;
    const bool loses_answers = e->station.sender.called && e->station.now > p->answers_lost_from_s &&
                               e->station.now < p->answers_lost_to_s;
    const bool deaf = e->station.now < p->dead_s || loses_answers ||
                      (p->one_side && (station_is_on_air(&e->station) || *own != 0));
    for (size_t i = 0; i < FRAME; i++)
        arriving[i] = (deaf ? 0 : far->said[(now + i + RING - ONE_WAY) % RING]);
    assert_int_equal(sim_run(e->line, arriving, FRAME, heard), FRAME);
    for (size_t i = 0; i < FRAME; i++)
        heard[i] += p->echo * e->said[(now + i) % RING];
    if (p->amr)
        through_amr(e, heard);
    station_hear(&e->station, heard, FRAME, 1, 0, 0);
    receiver_write(&e->receiver, heard, FRAME, e->station.now);
}

/* The first `senders` ends send at once. Gives how long it took until all were told that it was delivered. */
static double hold_call(const path *p, int senders, const char *mode)
{
    end *ends[2] = {open_end(p, 1), open_end(p, 2)};
    still_picture *pictures[2] = {kit_scene((still_shape){0}, 1), kit_scene((still_shape){0}, 2)};
    for (int i = 0; i < senders; i++) {
        outgoing out;
        assert_true(outgoing_make(&out, pictures[i], &(settings){AUTO_MODE}, 0, NULL, NULL) &&
                    station_send(&ends[i]->station, &out, NULL));
    }
    const sending_view *views[2] = {&ends[0]->station.sender.view, &ends[1]->station.sender.view};
    for (size_t now = 0; views[0]->state == SEND_BUSY || views[1]->state == SEND_BUSY; now += FRAME) {
        assert_between(ends[0]->station.now, 0, 300);
        for (int i = 0; i < 2; i++)
            speak(ends[i], now);
        for (int i = 0; i < 2; i++)
            hear(ends[i], ends[!i], p, now);
    }
    const double seconds = ends[0]->station.now;
    print_message("%s, %.1f s\n", views[0]->mode, seconds);
    for (int i = 0; i < 2; i++) {
        receiver_finish(&ends[!i]->receiver);
        assert_int_equal(views[i]->state, i < senders ? SEND_DELIVERED : SEND_IDLE);
        assert_int_equal(ends[!i]->kept, i < senders);
        assert_true(i >= senders ||
                    memcmp(ends[!i]->got.picture->levels, pictures[i]->levels, CLASSIC_PIXELS) == 0);
        still_picture_destroy(pictures[i]);
    }
    assert_true(!mode || strcmp(views[0]->mode, mode) == 0);
    close_end(ends[0]);
    close_end(ends[1]);
    return seconds;
}

static void a_clean_line_takes_a_quick_mode_both_ways_at_once(void **state)
{
    (void)state;
    assert_between(hold_call(&(path){"cable", 36}, 1, "cable"), 6, 11);
    assert_between(hold_call(&(path){"cable", 36}, 2, "cable"), 6, 16);
}

static void a_mobile_call_with_one_side_heard_at_a_time_takes_any(void **state)
{
    (void)state;
    assert_between(hold_call(&(path){"cable", 36, .amr = true, .one_side = true}, 1, "any"), 15, 32);
    assert_between(hold_call(&(path){"shortwave", -2, .one_side = true}, 1, "any"), 40, 120);
}

static void where_both_are_heard_the_answer_stops_the_sender_in_mid_turn(void **state)
{
    (void)state;
    const path both = {"cable", 36, .dead_s = 4}, one_side = {"cable", 36, .one_side = true, .dead_s = 4};
    assert_between(hold_call(&one_side, 1, "any") - hold_call(&both, 1, "any"), 5, 12);
}

static void two_ends_that_begin_together_on_two_wires_sort_it_out(void **state)
{
    (void)state;
    assert_between(hold_call(&(path){"phone", 24, .echo = 0.5F}, 1, NULL), 6, 16);
    assert_between(hold_call(&(path){"phone", 24, .one_side = true}, 2, NULL), 15, 120);
}

/* The sender cannot know that the quick mode got through, and goes on in `any`. */
static void a_picture_whose_confirmation_is_lost_is_kept_once(void **state)
{
    (void)state;
    const path p = {"cable", 36, .answers_lost_from_s = 5, .answers_lost_to_s = 20};
    assert_between(hold_call(&p, 1, "any"), 20, 35);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_line_takes_a_quick_mode_both_ways_at_once),
        cmocka_unit_test(a_mobile_call_with_one_side_heard_at_a_time_takes_any),
        cmocka_unit_test(where_both_are_heard_the_answer_stops_the_sender_in_mid_turn),
        cmocka_unit_test(two_ends_that_begin_together_on_two_wires_sort_it_out),
        cmocka_unit_test(a_picture_whose_confirmation_is_lost_is_kept_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
