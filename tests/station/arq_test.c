/* A session: two ends that take turns over the simulated line, through the real modem. */
#include "tests/support/kit.h"

#include "rx/listener.h"
#include "station/arq.h"
#include "tx/item_maker.h"

typedef struct {
    still_rx *rx;
    outcome got;
    ack said;
    bool has_said;
} end;

typedef struct {
    sim_settings line;
    double worsens_at_s, worse_db, seconds;
    int lose_ack;    /* of this turn; -1 for all */
    int far_version; /* It is deaf to later formats, and says so. 0 is today's. */
    bool wideband;
    /* The session sets these: */
    peer far;
    bool used_phone, used_upper_band;
    bool used_version[NEWEST_VERSION + 1]; /* in bursts */
} path;

static void on_ack(void *user, const ack *a)
{
    end *e = user;
    e->said = *a;
    e->has_said = true;
}

static void cross(path *p, turn *what, end *to)
{
    enum { BLOCK = 400 };
    still_tx *tx = turn_sound(what, -20, NULL);
    tx_set_rate(tx, p->line.rate_hz);
    p->line.seed++;
    sim *line = sim_create(&p->line, NULL);
    to->has_said = false;
    for (int idle = 0; idle < (what->part_count ? 30 : 16) * p->line.rate_hz / NARROWBAND_HZ;) {
        p->seconds += (double)BLOCK / p->line.rate_hz;
        float in[BLOCK] = {0}, out[2 * BLOCK];
        idle += !still_tx_read(tx, in, BLOCK);
        sim_set_levels(line, 0.1,
                       p->worsens_at_s > 0 && p->seconds > p->worsens_at_s ? p->worse_db : p->line.snr_db);
        still_rx_write(to->rx, out, sim_run(line, in, BLOCK, out));
    }
    sim_destroy(line);
    still_tx_destroy(tx);
}

static void leave_out_unheard(path *p, turn *sent)
{
    int heard = 0;
    for (int i = 0; i < sent->part_count; i++) {
        const burst_part part = sent->parts[i];
        p->used_version[part.header.version] = true;
        p->used_upper_band |= part.is_wide;
        if (!p->far_version || part.header.version <= p->far_version)
            sent->parts[heard++] = part;
    }
    sent->part_count = heard;
}

static void exchange_turns(path *p, arq *session, end *near, end *far, bool asking_again)
{
    const arq_view *view = arq_look(session);
    turn sent = arq_next_turn(session);
    p->used_phone |= strcmp(view->mode, "phone") == 0;
    leave_out_unheard(p, &sent);
    far->has_said = false;
    if (sent.part_count || sent.packets.out.size)
        cross(p, &sent, far);
    if (p->far_version)
        far->said.newest_version = p->far_version;
    if (far->said.status == ACK_RECEIVED)
        far->said.status = ACK_KEPT;
    near->has_said = false;
    const bool lost = p->lose_ack < 0 || (p->lose_ack == view->turn_number && !asking_again);
    if (far->has_said && !lost) {
        turn reply = turn_of_ack(&far->said, 0);
        cross(p, &reply, near);
    }
}

/* Checks that the picture arrived, and gives how the session ended. */
static arq_view hold_session(path *p)
{
    still_picture *picture = kit_scene((still_shape){0}, 1);
    item it;
    const item_recipe how = {
        .options = &(still_tx_options){0}, .mode = ARQ_CODING_MODE, .with_preview = true};
    assert_true(item_make(&it, &(still_item){.picture = picture}, &how, NULL));
    const int rate_hz = p->line.rate_hz = p->wideband ? WIDEBAND_HZ : NARROWBAND_HZ;
    arq *session = arq_create(&it, 1, &(line_spec){.out_rate_hz = rate_hz}, &p->far, NULL);
    end near = {0}, far = {0};
    near.rx = still_rx_create_at(rate_hz, outcome_take, &near.got, NULL);
    far.rx = still_rx_create_at(rate_hz, outcome_take, &far.got, NULL);
    rx_sink_of(near.rx)->acks = (ack_sink){.heard = on_ack, .user = &near};
    rx_sink_of(far.rx)->acks = (ack_sink){.to_send = on_ack, .user = &far};
    for (bool timed_out = false; arq_look(session)->state < ARQ_DELIVERED;) {
        exchange_turns(p, session, &near, &far, timed_out);
        timed_out = !near.has_said || !arq_expects(session, &near.said);
        if (timed_out)
            arq_take_timeout(session);
        else
            arq_take_ack(session, &near.said);
    }
    const kit_result got = kit_judge(&far.got, picture);
    assert_true(got.report.verified && !got.difference.wrong_bits);
    const arq_view ended = *arq_look(session);
    print_message("%s, %d turns, %.1f s\n", ended.mode, ended.turn_number, p->seconds);
    arq_destroy(session);
    item_clear(&it);
    still_rx_destroy(near.rx);
    still_rx_destroy(far.rx);
    still_picture_destroy(picture);
    return ended;
}

static void with_only_packets_it_picks_the_mode_that_suits_the_line(void **state)
{
    (void)state;
    static const struct {
        const char *line, *mode;
        double snr_db;
    } cases[] = {{"cable", "cable", 34},
                 {"phone", "phone", 24},
                 {"noisy", "noisy", 12},
                 {"room", "room", 20},
                 {"weak", "weak", 0.5}};
    for (int i = 0; i < COUNT(cases); i++) {
        path p = {.line = kit_line(cases[i].line), .far_version = PACKET_VERSION};
        p.line.snr_db = cases[i].snr_db;
        const arq_view ended = hold_session(&p);
        assert_int_equal(ended.state, ARQ_DELIVERED);
        assert_string_equal(ended.mode, cases[i].mode);
        assert_in_range(ended.turn_number, 2,
                        i + 1 < COUNT(cases) ? 2 : 3); /* weak needs two turns of data */
    }
}

static void a_line_that_worsens_half_way_costs_only_what_was_lost(void **state)
{
    (void)state;
    path p = {.line = kit_line("noisy"), .worsens_at_s = 6, .worse_db = 1, .far_version = PACKET_VERSION};
    p.line.snr_db = 22;
    const arq_view ended = hold_session(&p);
    assert_int_equal(ended.state, ARQ_DELIVERED);
    assert_true(p.used_phone);
    assert_true(strcmp(ended.mode, "mobile") == 0 || strcmp(ended.mode, "weak") == 0);
    assert_between(p.seconds, 15, 35);
}

static void it_gets_through_a_line_with_half_the_band(void **state)
{
    (void)state;
    path p = {.line = sim_clean()};
    p.line.snr_db = 14;
    p.line.tilt_db = 30;
    assert_int_equal(hold_session(&p).state, ARQ_DELIVERED);
    assert_between(p.seconds, 10, 45);
}

static void a_poor_line_or_one_that_worsens_means_any(void **state)
{
    (void)state;
    path paths[] = {{.line = kit_line("weak")},
                    {.line = kit_line("phone"), .worsens_at_s = 5, .worse_db = 1}};
    for (int i = 0; i < COUNT(paths); i++) {
        const arq_view ended = hold_session(&paths[i]);
        assert_int_equal(ended.state, ARQ_DELIVERED);
        assert_string_equal(ended.mode, "any");
        assert_between(paths[i].seconds, 25, 60);
    }
}

static void a_lost_ack_is_asked_for_again_and_none_means_voice(void **state)
{
    (void)state;
    assert_int_equal(hold_session(&(path){kit_line("phone"), .lose_ack = 2}).state, ARQ_DELIVERED);
    const arq_view ended = hold_session(&(path){.line = kit_line("room"), .lose_ack = -1});
    assert_int_equal(ended.state, ARQ_UNANSWERED);
    assert_string_equal(ended.mode, "voice");
    path to_old = {.line = kit_line("phone"), .lose_ack = 1, .far_version = PACKET_VERSION};
    const arq_view with_old = hold_session(&to_old);
    assert_int_equal(with_old.state, ARQ_DELIVERED);
    assert_true(to_old.used_version[ANY_VERSION]);
    assert_string_not_equal(with_old.mode, "any");
}

static void todays_far_end_gets_packets_on_a_good_line_and_the_newest_bursts_on_a_poor_one(void **state)
{
    (void)state;
    static const struct {
        const char *line, *mode;
        double snr_db;
        bool wideband;
    } cases[] = {{"cable", "cable", 34, false},
                 {"noisy", "noisy", 12, false},
                 {"weak", "any", 0.5, false},
                 {"noisy", "any", 10, true}};
    for (int i = 0; i < COUNT(cases); i++) {
        path p = {.line = kit_line(cases[i].line), .wideband = cases[i].wideband};
        p.line.snr_db = cases[i].snr_db;
        const arq_view ended = hold_session(&p);
        assert_int_equal(ended.state, ARQ_DELIVERED);
        assert_string_equal(ended.mode, cases[i].mode);
        assert_int_equal(p.far.version, NEWEST_VERSION);
        assert_false(p.used_version[ANY_VERSION]);
        assert_int_equal(p.used_upper_band, cases[i].wideband);
    }
}

static void a_far_end_of_version_2_is_sent_nothing_newer_once_it_has_said_so(void **state)
{
    (void)state;
    path p = {.line = kit_line("room"), .far_version = ANY_VERSION, .wideband = true, .lose_ack = 2};
    p.line.snr_db = 4;
    const arq_view ended = hold_session(&p);
    assert_int_equal(ended.state, ARQ_DELIVERED);
    assert_string_equal(ended.mode, "any");
    assert_false(p.used_version[VOICE_VERSION] || p.used_upper_band);
}

static void what_is_learnt_of_the_far_end_serves_the_next_item(void **state)
{
    (void)state;
    path p = {.line = kit_line("phone"), .far_version = PACKET_VERSION};
    hold_session(&p);
    p.lose_ack = 1;
    assert_int_equal(hold_session(&p).state, ARQ_DELIVERED);
    assert_false(p.used_version[ANY_VERSION] || p.used_version[VOICE_VERSION]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_only_packets_it_picks_the_mode_that_suits_the_line),
        cmocka_unit_test(todays_far_end_gets_packets_on_a_good_line_and_the_newest_bursts_on_a_poor_one),
        cmocka_unit_test(a_far_end_of_version_2_is_sent_nothing_newer_once_it_has_said_so),
        cmocka_unit_test(what_is_learnt_of_the_far_end_serves_the_next_item),
        cmocka_unit_test(a_line_that_worsens_half_way_costs_only_what_was_lost),
        cmocka_unit_test(it_gets_through_a_line_with_half_the_band),
        cmocka_unit_test(a_poor_line_or_one_that_worsens_means_any),
        cmocka_unit_test(a_lost_ack_is_asked_for_again_and_none_means_voice)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
