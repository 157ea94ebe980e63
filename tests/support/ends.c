#include "tests/support/ends.h"

#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>

enum { FRAMES_A_SECOND = 50, FRAME = NARROWBAND_HZ / FRAMES_A_SECOND };
#define ONE_WAY_SECONDS 0.3
#define AHEAD_SECONDS 0.3

static void on_report(void *user, const still_report *report)
{
    end *e = user;
    if (report->ladder.is_new) {
        assert_true(e->size_count < ENDS_MOST_SIZES);
        e->sizes[e->size_count].bytes = report->ladder.bytes;
        e->sizes[e->size_count].number = report->number;
        e->sizes[e->size_count++].at = e->driver.seconds;
        station_kept(e->driver.station, report->identity);
    }
    if (!report->final)
        return;
    e->got.report.progress = -1; /* so that the latest is taken */
    outcome_take(&e->got, report);
    e->unsaved = report->verified ? report->identity : 0;
    e->arrived_at = e->driver.seconds;
    e->kept++;
}

static bool speak(port *p, const void *items, size_t count, still_error *error)
{
    end *e = (end *)p;
    (void)error;
    for (size_t i = 0; i < count; i++)
        e->said[e->queued_to++ % RING] = ((const float *)items)[i];
    p->queued_s = (double)(e->queued_to - e->now) / p->line_rate_hz;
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
    const size_t frame = (size_t)in->line_rate_hz / FRAMES_A_SECOND;
    const size_t delay = (size_t)lround(ONE_WAY_SECONDS * in->line_rate_hz);
    assert_true(count >= sim_room(frame));
    float arriving[2 * FRAME], *heard = items;
    const double seconds = e->driver.seconds;
    const bool loses_acks = e->has_sent && seconds > p->acks_lost_from_s && seconds < p->acks_lost_to_s;
    const bool is_talking = e->keyed || e->said[e->now % RING] != 0;
    const bool deaf = seconds < p->dead_s || loses_acks || (p->one_side && is_talking);
    for (size_t i = 0; i < frame; i++)
        arriving[i] = deaf ? 0 : e->far->said[(e->now + i + RING - delay) % RING];
    if (p->change)
        p->change(p->user, e->number, arriving, (int)frame);
    assert_int_equal(sim_run(e->line, arriving, frame, heard), frame);
    for (size_t i = 0; i < frame; i++)
        heard[i] += p->echo * e->said[(e->now + i) % RING];
    if (p->amr)
        through_amr(e, heard);
    e->now += frame;
    return (long)frame;
}

static bool set_key(void *user, bool keyed, still_error *error)
{
    (void)error;
    ((end *)user)->keyed = keyed;
    return true;
}

static end *open_end(const path *p, int number)
{
    const uint64_t seed = 2 * p->seed + (uint64_t)number + 1;
    end *e = allocate(1, sizeof *e, NULL);
    sim_settings line = kit_line(p->preset);
    line.clock_ppm = 0; /* so that both ends keep one time */
    line.seed = seed;
    line.rate_hz = p->wideband ? WIDEBAND_HZ : NARROWBAND_HZ;
    e->number = number;
    e->path = p;
    e->line = sim_create(&line, NULL);
    sim_set_levels(e->line, db_to_amplitude(TX_DEFAULT_LEVEL_DB), p->snr_db);
    e->coder = Encoder_Interface_init(1);
    e->decoder = Decoder_Interface_init();
    e->port = (port){
        .read = hear,
        .write = speak,
        .channels = 1,
        .line_rate_hz = line.rate_hz,
        .live = true,
        .digital = p->digital,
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

void open_ends(const path *p, end *ends[2])
{
    ends[0] = open_end(p, 0);
    ends[1] = open_end(p, 1);
    ends[0]->far = ends[1];
    ends[1]->far = ends[0];
}

void close_ends(end *ends[2])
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

void send_scene(end *e, uint64_t seed)
{
    still_picture *picture = kit_scene((still_shape){0}, seed);
    outgoing out;
    plan p;
    assert_true(plan_make(&p, &(plan_request){0}, (plan_line){.hears_answers = true}, NULL));
    assert_true(outgoing_make(&out, &(outgoing_source){.what.picture = picture}, &p, NULL));
    assert_true(station_send(e->driver.station, &out, 1, NULL));
    e->has_sent = true;
    still_picture_destroy(picture);
}

void assert_has_scene(const end *e, uint64_t seed)
{
    still_picture *picture = kit_scene((still_shape){0}, seed);
    assert_non_null(e->got.picture);
    assert_memory_equal(e->got.picture->levels, picture->levels, CLASSIC_PIXELS);
    still_picture_destroy(picture);
}

void step_ends(end *ends[2])
{
    assert_between(ends[0]->driver.seconds, 0, 300);
    for (int i = 0; i < 2; i++) {
        end *e = ends[i];
        if (e->unsaved && e->driver.seconds >= e->arrived_at + e->keeps_after_s) {
            station_kept(e->driver.station, e->unsaved);
            e->unsaved = 0;
        }
        assert_true(driver_write(&e->driver, NULL));
    }
    for (int i = 0; i < 2; i++)
        assert_int_equal(driver_read(&ends[i]->driver, NULL), DRIVER_RUNNING);
}

void run_until_sent(end *ends[2])
{
    while (station_is_sending(ends[0]->driver.station) || station_is_sending(ends[1]->driver.station))
        step_ends(ends);
    for (int i = 0; i < 2; i++)
        station_finish(ends[i]->driver.station);
}

double run_session(const path *p, int senders, const char *mode)
{
    end *ends[2];
    open_ends(p, ends);
    for (int i = 0; i < senders && i < COUNT(ends); i++)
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
