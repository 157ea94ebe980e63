/* Whole sessions between two stations, in memory and much faster than real time. */
#include "tests/support/kit.h"

#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>

#include "station/driver.h"

enum { FRAME = 160, RING = 1 << 13, ONE_WAY = 3 * NARROWBAND_HZ / 10 /* a round trip of 600 ms */ };
#define AHEAD_SECONDS 0.3

typedef struct {
    const char *preset;
    double snr_db;
    bool amr;      /* at 12.2 kbit/s, with its silence detector */
    bool one_side; /* is heard at a time */
    float echo;    /* the share of its own sound that an end hears */
    double dead_s; /* at the start */
    double acks_lost_from_s, acks_lost_to_s;
} path;

typedef struct end {
    port port; /* first, so that a port is also its end */
    driver driver;
    const path *path;
    const struct end *far;
    bool has_sent, keyed;
    double keeps_after_s; /* how long its front end takes to save a picture */
    double arrived_at;
    outcome got;
    int kept;
    float said[RING]; /* by the sample at which it leaves */
    size_t now, queued_to;
    sim *line; /* that it hears through */
    void *coder, *decoder;
} end;

static void on_report(void *user, const still_report *report)
{
    end *e = user;
    if (!report->final)
        return;
    e->got.report.progress = -1; /* so that the latest is taken */
    outcome_take(&e->got, report);
    e->arrived_at = e->driver.seconds;
    e->kept++;
}

static bool speak(port *p, const void *items, size_t count, still_error *error)
{
    end *e = (end *)p;
    (void)error;
    for (size_t i = 0; i < count; i++)
        e->said[e->queued_to++ % RING] = ((const float *)items)[i];
    p->queued_s = (double)(e->queued_to - e->now) / NARROWBAND_HZ;
    return true;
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

static long hear(port *in, void *items, size_t count, still_error *error)
{
    end *e = (end *)in;
    const path *p = e->path;
    (void)error;
    assert_true(count >= (size_t)2 * FRAME);
    float arriving[FRAME], *heard = items;
    const double seconds = e->driver.seconds;
    const bool loses_acks = e->has_sent && seconds > p->acks_lost_from_s && seconds < p->acks_lost_to_s;
    const bool is_talking = e->keyed || e->said[e->now % RING] != 0;
    const bool deaf = seconds < p->dead_s || loses_acks || (p->one_side && is_talking);
    for (size_t i = 0; i < FRAME; i++)
        arriving[i] = deaf ? 0 : e->far->said[(e->now + i + RING - ONE_WAY) % RING];
    assert_int_equal(sim_run(e->line, arriving, FRAME, heard), FRAME);
    for (size_t i = 0; i < FRAME; i++)
        heard[i] += p->echo * e->said[(e->now + i) % RING];
    if (p->amr)
        through_amr(e, heard);
    e->now += FRAME;
    return FRAME;
}

static bool set_key(void *user, bool keyed, still_error *error)
{
    (void)error;
    ((end *)user)->keyed = keyed;
    return true;
}

static end *open_end(const path *p, uint64_t seed)
{
    end *e = allocate(1, sizeof *e, NULL);
    sim_settings line = kit_line(p->preset);
    line.clock_ppm = 0; /* so that both ends keep one time */
    line.seed = seed;
    e->path = p;
    e->line = sim_create(&line, NULL);
    sim_set_levels(e->line, db_to_amplitude(TX_DEFAULT_LEVEL_DB), p->snr_db);
    e->coder = Encoder_Interface_init(1);
    e->decoder = Decoder_Interface_init();
    e->port = (port){
        .read = hear,
        .write = speak,
        .channels = 1,
        .line_rate_hz = NARROWBAND_HZ,
        .live = true,
        .needs_feeding = true,
        .ahead_s = AHEAD_SECONDS,
    };
    e->driver = (driver){
        .station = station_create(&(station_options){.arriving = on_report, .user = e}, NULL),
        .in = &e->port,
        .out = &e->port,
        .key = {.set = set_key, .user = e},
    };
    assert_true(driver_start(&e->driver, seed, NULL));
    return e;
}

static void open_ends(const path *p, end *ends[2])
{
    ends[0] = open_end(p, 1);
    ends[1] = open_end(p, 2);
    ends[0]->far = ends[1];
    ends[1]->far = ends[0];
}

static void close_ends(end *ends[2])
{
    for (int i = 0; i < 2; i++) {
        end *e = ends[i];
        station_destroy(e->driver.station);
        sim_destroy(e->line);
        Encoder_Interface_exit(e->coder);
        Decoder_Interface_exit(e->decoder);
        still_picture_destroy(e->got.picture);
        free(e);
    }
}

static void send_scene(end *e, uint64_t seed)
{
    still_picture *picture = kit_scene((still_shape){0}, seed);
    outgoing out;
    assert_true(outgoing_make(&out, picture, &(settings){.mode = AUTO_MODE}, 0, NULL, NULL));
    assert_true(station_send(e->driver.station, &out, NULL));
    e->has_sent = true;
    still_picture_destroy(picture);
}

static void assert_has_scene(const end *e, uint64_t seed)
{
    still_picture *picture = kit_scene((still_shape){0}, seed);
    assert_non_null(e->got.picture);
    assert_memory_equal(e->got.picture->levels, picture->levels, CLASSIC_PIXELS);
    still_picture_destroy(picture);
}

static void run_until_sent(end *ends[2])
{
    while (station_is_sending(ends[0]->driver.station) || station_is_sending(ends[1]->driver.station)) {
        assert_between(ends[0]->driver.seconds, 0, 300);
        for (int i = 0; i < 2; i++) {
            end *e = ends[i];
            if (e->got.report.verified && e->driver.seconds >= e->arrived_at + e->keeps_after_s)
                station_kept(e->driver.station, e->got.report.identity);
            assert_true(driver_write(&e->driver, NULL));
        }
        for (int i = 0; i < 2; i++)
            assert_int_equal(driver_read(&ends[i]->driver, NULL), DRIVER_RUNNING);
    }
    for (int i = 0; i < 2; i++)
        station_finish(ends[i]->driver.station);
}

/* The first `senders` ends send at once. Gives how long it took until all were told that it was delivered. */
static double run_session(const path *p, int senders, const char *mode)
{
    end *ends[2];
    open_ends(p, ends);
    for (int i = 0; i < senders; i++)
        send_scene(ends[i], (uint64_t)i + 1);
    run_until_sent(ends);
    const double seconds = ends[0]->driver.seconds;
    const char *mode_used = station_sending(ends[0]->driver.station).mode;
    print_message("%s, %.1f s\n", mode_used, seconds);
    for (int i = 0; i < 2; i++) {
        const bool sent = i < senders;
        assert_int_equal(station_sending(ends[i]->driver.station).state, sent ? SEND_DELIVERED : SEND_IDLE);
        assert_int_equal(ends[i]->far->kept, sent ? 1 : 0);
        if (sent)
            assert_has_scene(ends[i]->far, (uint64_t)i + 1);
    }
    if (mode)
        assert_string_equal(mode_used, mode);
    close_ends(ends);
    return seconds;
}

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
    assert_between(run_session(&(path){.preset = "shortwave", .snr_db = -2, .one_side = true}, 1, "any"), 40,
                   120);
}

static void where_both_are_heard_the_ack_stops_the_sender_in_mid_turn(void **state)
{
    (void)state;
    const path both = {.preset = "cable", .snr_db = 36, .dead_s = 4},
               one_side = {.preset = "cable", .snr_db = 36, .one_side = true, .dead_s = 4};
    assert_between(run_session(&one_side, 1, "any") - run_session(&both, 1, "any"), 5, 12);
}

static void two_ends_that_begin_together_on_two_wires_sort_it_out(void **state)
{
    (void)state;
    assert_between(run_session(&(path){.preset = "phone", .snr_db = 24, .echo = 0.5F}, 1, NULL), 6, 16);
    assert_between(run_session(&(path){.preset = "phone", .snr_db = 24, .one_side = true}, 2, NULL), 15, 120);
}

/* The sender cannot know that the quick mode got through, and goes on in `any`. */
static void a_picture_whose_confirmation_is_lost_is_kept_once(void **state)
{
    (void)state;
    const path p = {.preset = "cable", .snr_db = 36, .acks_lost_from_s = 5, .acks_lost_to_s = 20};
    assert_between(run_session(&p, 1, "any"), 20, 35);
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
        cmocka_unit_test(a_picture_whose_confirmation_is_lost_is_kept_once),
        cmocka_unit_test(a_queue_goes_in_order),
        cmocka_unit_test(a_picture_is_confirmed_only_once_it_is_kept),
        cmocka_unit_test(a_picture_that_is_not_kept_fails_and_stops_the_queue)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
