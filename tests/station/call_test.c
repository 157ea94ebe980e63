/* Auto: two ends that take turns over the simulated line, through the real modem. */
#include "tests/support/kit.h"

#include "rx/listener.h"
#include "station/call.h"

typedef struct {
    still_rx *rx;
    outcome got;
    answer said;
    bool has_said;
} end;

typedef struct {
    sim_settings line;
    double worsens_at_s, worse_db, seconds;
    int lose_answer; /* of this turn; -1 for all */
    bool old;        /* the far end answers as release 1.0.0 does, and is deaf to `any` */
} path;

static void on_talk(void *user, const answer *a)
{
    end *e = user;
    e->said = *a;
    e->has_said = true;
}

static void cross(path *p, call_speech *speech, end *to)
{
    enum { BLOCK = 400 };
    still_tx *tx = call_sound(speech, -20, NULL);
    p->line.seed++;
    sim *line = sim_create(&p->line, NULL);
    to->has_said = false;
    for (int idle = 0; idle < (speech->in_any ? 30 : 16);) {
        p->seconds += (double)BLOCK / NARROWBAND_HZ;
        float in[BLOCK] = {0}, out[2 * BLOCK];
        idle += !still_tx_read(tx, in, BLOCK);
        sim_set_levels(line, 0.1,
                       p->worsens_at_s > 0 && p->seconds > p->worsens_at_s ? p->worse_db : p->line.snr_db);
        still_rx_write(to->rx, out, sim_run(line, in, BLOCK, out));
    }
    sim_destroy(line);
    still_tx_destroy(tx);
}

/* Checks that the picture arrived, and gives how the call ended. */
static call make_call(path *p)
{
    still_picture *picture = kit_scene((still_shape){0}, 1);
    call *c = call_create(picture, &(still_tx_options){0}, 0, NULL);
    c->id = 1;
    end near = {0}, far = {0};
    near.rx = still_rx_create(outcome_take, &near.got, NULL);
    far.rx = still_rx_create(outcome_take, &far.got, NULL);
    rx_sink_of(near.rx)->talk = (rx_talk){.answered = on_talk, .user = &near};
    rx_sink_of(far.rx)->talk = (rx_talk){.asked = on_talk, .user = &far};
    while (c->state == CALL_ASKING) {
        call_speech b;
        call_turn(c, near.has_said && call_awaits(c, &near.said) ? &near.said : NULL, &b);
        b.in_any &= !p->old;
        cross(p, &b, &far);
        far.said.knows_any &= !p->old;
        near.has_said = false;
        if (far.has_said && p->lose_answer >= 0 && (p->lose_answer != c->turn || c->silences)) {
            call_answer(&far.said, 0, &b);
            cross(p, &b, &near);
        }
    }
    const kit_result got = kit_judge(&far.got, picture);
    assert_true(got.report.verified && !got.difference.wrong_bits);
    const call ended = *c;
    print_message("%s, %d turns, %.1f s\n", c->mode, c->turn - 1, p->seconds);
    call_destroy(c);
    still_rx_destroy(near.rx);
    still_rx_destroy(far.rx);
    still_picture_destroy(picture);
    return ended;
}

static void it_picks_the_mode_that_suits_the_line(void **state)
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
        path p = {kit_line(cases[i].line), .old = true};
        p.line.snr_db = cases[i].snr_db;
        const call ended = make_call(&p);
        assert_int_equal(ended.state, CALL_DELIVERED);
        assert_string_equal(ended.mode, cases[i].mode);
        assert_in_range(ended.turn, 3, i + 1 < COUNT(cases) ? 3 : 4); /* weak needs two turns of data */
    }
}

static void a_line_that_worsens_half_way_costs_only_what_was_lost(void **state)
{
    (void)state;
    path p = {kit_line("noisy"), 6, 1, .old = true};
    p.line.snr_db = 22;
    const call ended = make_call(&p);
    assert_int_equal(ended.state, CALL_DELIVERED);
    assert_true(ended.needs_db[MODE_PHONE] > 22 && ended.chosen >= &ofdm_modes[MODE_MOBILE]);
    assert_between(p.seconds, 15, 35);
}

static void it_gets_through_a_line_with_half_the_band(void **state)
{
    (void)state;
    path p = {sim_clean()};
    p.line.snr_db = 14;
    p.line.tilt_db = 30;
    assert_int_equal(make_call(&p).state, CALL_DELIVERED);
    assert_between(p.seconds, 10, 45);
}

static void a_poor_line_or_one_that_worsens_means_any(void **state)
{
    (void)state;
    path paths[] = {{kit_line("weak")}, {kit_line("phone"), 5, 1}};
    for (int i = 0; i < COUNT(paths); i++) {
        const call ended = make_call(&paths[i]);
        assert_int_equal(ended.state, CALL_DELIVERED);
        assert_string_equal(ended.mode, "any");
        assert_between(paths[i].seconds, 25, 60);
    }
}

static void a_lost_answer_is_asked_for_again_and_none_means_any(void **state)
{
    (void)state;
    assert_int_equal(make_call(&(path){kit_line("phone"), .lose_answer = 2}).state, CALL_DELIVERED);
    const call ended = make_call(&(path){kit_line("room"), .lose_answer = -1});
    assert_int_equal(ended.state, CALL_UNANSWERED);
    assert_string_equal(ended.mode, "any");
    const call with_old = make_call(&(path){kit_line("phone"), .lose_answer = 1, .old = true});
    assert_int_equal(with_old.state, CALL_DELIVERED);
    assert_true(with_old.bursts > 0 && !with_old.in_any);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_picks_the_mode_that_suits_the_line),
        cmocka_unit_test(a_line_that_worsens_half_way_costs_only_what_was_lost),
        cmocka_unit_test(it_gets_through_a_line_with_half_the_band),
        cmocka_unit_test(a_poor_line_or_one_that_worsens_means_any),
        cmocka_unit_test(a_lost_answer_is_asked_for_again_and_none_means_any)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
