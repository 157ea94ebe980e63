/* The sizes of a photograph: how time is shared among them, and a sound whose sizes are coded late. */
#include "tests/support/kit.h"

#include "line/waveforms.h"
#include "rx/rx.h"
#include "tx/bursts.h"
#include "tx/ladder_sound.h"

static int bursts_of(const ladder_plan *plan, int size)
{
    int bursts = 0;
    for (int stage = 0; stage < LADDER_STAGES; stage++)
        if (size < 0 || plan->stages[stage].size == size)
            bursts += plan->stages[stage].bursts;
    return bursts;
}

static void every_plan_fills_its_time_and_a_good_path_gets_every_size(void **state)
{
    (void)state;
    static const size_t most_bytes[] = {300, 4096, 60000, 700000};
    for (const waveform *w = waveforms; w->mode; w++)
        for (int i = 0; i < COUNT(most_bytes); i++)
            for (int bursts = w->pace.is_slow ? 12 : 6; bursts < 3000; bursts += 1 + bursts / 9) {
                const ladder_limits limits = {.waveform = w,
                                              .bursts = bursts,
                                              .usual_bytes = STILL_PHOTO_BYTES,
                                              .most_bytes = most_bytes[i],
                                              .overhead = 40};
                const ladder_plan plan = ladder_plan_photograph(limits);
                assert_in_range(plan.size_count, 1, LADDER_PLAN_SIZES);
                assert_int_equal(bursts_of(&plan, -1), bursts);
                for (int size = 0; size < plan.size_count; size++) {
                    assert_true(plan.bytes[size] >= plan.bytes[0]);
                    assert_true(bursts_of(&plan, size) + 1 >=
                                ladder_bursts_needed(w, plan.bytes[size] + 40, LADDER_GOOD));
                }
            }
}

typedef struct {
    size_t bytes[LADDER_MOST_SIZES];
    double at[LADDER_MOST_SIZES], now;
    int sizes, finals;
    double worst_forecast_s, forecast_for;
} follower;

static void follow(void *user, const still_report *report)
{
    follower *f = user;
    f->finals += report->final;
    if (report->sharper_seconds > 0 && f->forecast_for == 0)
        f->forecast_for = f->now + report->sharper_seconds;
    if (!report->ladder.is_new)
        return;
    if (f->forecast_for > 0)
        f->worst_forecast_s = fmax(f->worst_forecast_s, fabs(f->forecast_for - f->now));
    f->forecast_for = 0;
    f->bytes[f->sizes] = report->ladder.bytes;
    f->at[f->sizes++] = f->now;
}

/* Each order is filled so long after it is given. */
static follower hear_with_slow_coder(double coding_s)
{
    enum { BLOCK = WIDEBAND_HZ / 10, SECONDS = 24 };
    still_picture *picture =
        kit_scene((still_shape){.width = 240, .height = 180, .channels = 3, .bits = 8}, 1);
    const link_options link = {
        .mode = {.family = &tx_bursts, .variant = BURST_SUNG}, .times = 1, .seconds = SECONDS};
    ladder *l = ladder_create(&(still_item){.picture = picture},
                              &(item_recipe){.options = &(still_tx_options){.resize = true}}, NULL);
    ladder_plan plan;
    assert_true(ladder_prepare(l, &link, STILL_PHOTO_BYTES, &plan, NULL));
    still_tx *tx = ladder_sound(&l, &plan, 1, &link, NULL);
    follower f = {0};
    still_rx *rx = still_rx_create_at(WIDEBAND_HZ, follow, &f, NULL);
    still_rx_accept_items(rx);
    buffer order = {0};
    float block[BLOCK];
    double due_at = 0;
    for (size_t count; (count = still_tx_read(tx, block, BLOCK));) {
        still_rx_write(rx, block, count);
        if (!order.size && ladders_take_order(&l, 1, &order))
            due_at = f.now + coding_s;
        if (order.size && f.now >= due_at) {
            coded_size filled = ladder_fill_order(&order, NULL);
            ladders_take_size(&l, 1, &filled);
        }
        f.now += 0.1;
    }
    still_rx_finish(rx);
    assert_between(f.now, SECONDS - 0.5, SECONDS + 0.1);
    assert_int_equal(f.finals, 1);
    buffer_free(&order);
    still_rx_destroy(rx);
    still_tx_destroy(tx);
    ladder_destroy(l);
    still_picture_destroy(picture);
    return f;
}

static void a_size_that_is_late_goes_when_it_is_ready(void **state)
{
    (void)state;
    const follower quick = hear_with_slow_coder(0), slow = hear_with_slow_coder(9);
    assert_true(quick.sizes >= 2 && quick.bytes[1] > 2 * quick.bytes[0]);
    assert_between(quick.worst_forecast_s, 0.01, 1.5);
    assert_between(slow.at[0], 0.5, 3);
    assert_int_equal(slow.bytes[1], quick.bytes[1]);
    assert_between(slow.at[1] - quick.at[1], 1, 9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plan_fills_its_time_and_a_good_path_gets_every_size),
        cmocka_unit_test(a_size_that_is_late_goes_when_it_is_ready),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
