/* The receiver of `voice`, through the simulated line. */
#include "tests/support/kit.h"

#include "line/voice/syllable.h"
#include "rx/listener.h"
#include "tx/bursts.h"
#include "tx/item_maker.h"

enum { RADIO_TAPS = 64 };

typedef struct {
    still_picture *picture;
    recording sound;
} sample;

static sample make_of(still_shape shape, int verse, int syllables)
{
    sample s = {.picture = kit_scene(shape, 1)};
    item it;
    const item_recipe how = {.options = &(still_tx_options){0},
                             .mode = {.family = &tx_bursts, .variant = BURST_SUNG}};
    assert_true(item_make(&it, &(still_item){.picture = s.picture}, &how, NULL));
    const burst_part whole = part_of_item(&it, VOICE_VERSION, &waveforms[BURST_SUNG],
                                          (uint32_t)verse * waveforms[BURST_SUNG].verse, syllables);
    still_tx *tx = bursts_sound(&whole, 1, &(buffer){0}, 0, NULL);
    assert_true(recording_of(&s.sound, tx, NULL));
    still_tx_destroy(tx);
    item_clear(&it);
    return s;
}

static sample make(int verse, int syllables)
{
    return make_of((still_shape){0}, verse, syllables);
}

static void drop(sample s)
{
    free(s.sound.samples);
    still_picture_destroy(s.picture);
}

static still_report cross(sample s, sim_settings line)
{
    const kit_result got = kit_cross(s.picture, &s.sound, line);
    print_message("%.1f s\n", got.report.start_seconds + got.report.seconds);
    assert_true(got.found && got.report.verified);
    assert_int_equal(got.difference.wrong_bits, 0);
    return got.report;
}

static sim_settings noise_at(double snr_db)
{
    sim_settings line = sim_clean();
    line.snr_db = snr_db;
    return line;
}

static void the_time_follows_the_path(void **state)
{
    (void)state;
    const sample s = make(1000, 100);
    assert_between(cross(s, noise_at(30)).seconds, 3, 6);
    assert_between(cross(s, noise_at(10)).seconds, 10, 22);
    assert_between(cross(s, kit_line("room")).seconds, 6, 30);
    drop(s);
}

static void it_bears_mistuning_losses_and_a_hold(void **state)
{
    (void)state;
    const sample s = make(0, 70);
    sim_settings line = noise_at(20);
    line.shift_hz = -43;
    line.clock_ppm = 300;
    line.loss_percent = 3;
    line.jitter_s = 2;
    line.mutes = (sim_spans){.count = 2, .at = {{0, 1.3}, {4, 7}}};
    assert_between(cross(s, line).shift_hz, -44.5, -41.5);
    drop(s);
}

/* A receiver behind a radio's steep filter, which leaves not even noise above 2700 Hz. */
typedef struct {
    still_rx *rx;
    float taps[RADIO_TAPS], recent[RADIO_TAPS];
} radio;

static bool hear_by_radio(void *user, const float *samples, size_t count)
{
    radio *r = user;
    for (size_t i = 0; i < count; i++) {
        memmove(r->recent, r->recent + 1, (RADIO_TAPS - 1) * sizeof *r->recent);
        r->recent[RADIO_TAPS - 1] = samples[i];
        still_rx_write(r->rx, &(float){dot(r->recent, r->taps, RADIO_TAPS)}, 1);
    }
    return true;
}

static void a_silent_stop_band_does_not_delay_it(void **state)
{
    (void)state;
    const double band = 2 * 2700.0 / WIDEBAND_HZ;
    for (int verse = 0; verse < 10; verse++) {
        const sample s = make_of((still_shape){.width = 32, .height = 32}, verse, 10);
        outcome got = {0};
        radio r = {.rx = still_rx_create_at(WIDEBAND_HZ, outcome_take, &got, NULL)};
        for (int i = 0; i < RADIO_TAPS; i++) {
            const double time = i - (RADIO_TAPS - 1) / 2.0;
            r.taps[i] = (float)(band * sinc(band * time) * kaiser(2 * time / RADIO_TAPS, 8));
        }
        sim_settings line = noise_at(25);
        line.shift_hz = 35;
        assert_true(simulation_play(&s.sound, &line, hear_by_radio, &r, NULL));
        still_rx_destroy(r.rx);
        assert_true(got.report.verified);
        assert_between(got.report.start_seconds + got.report.seconds, 1, 2.5);
        still_picture_destroy(got.picture);
        drop(s);
    }
}

static void any_block_size_gives_the_same(void **state)
{
    (void)state;
    const sample s = make(7, 16);
    const size_t blocks[] = {1, 333, s.sound.count};
    double seconds[COUNT(blocks)];
    for (int i = 0; i < COUNT(blocks); i++) {
        outcome got = {0};
        still_rx *rx = still_rx_create_at(WIDEBAND_HZ, outcome_take, &got, NULL);
        for (size_t at = 0; at < s.sound.count; at += blocks[i])
            still_rx_write(rx, s.sound.samples + at, min_size(blocks[i], s.sound.count - at));
        still_rx_destroy(rx);
        assert_true(got.report.verified);
        seconds[i] = got.report.seconds;
        assert_true(seconds[i] == seconds[0]);
        still_picture_destroy(got.picture);
    }
    drop(s);
}

static void the_public_calls_give_8000_samples_a_second_unless_asked(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){.width = 40, .height = 30}, 1);
    for (int asked_hz = 0; asked_hz <= WIDEBAND_HZ; asked_hz += WIDEBAND_HZ) {
        const int rate_hz = asked_hz ? asked_hz : NARROWBAND_HZ;
        still_tx *tx =
            still_tx_create(picture, &(still_tx_options){.mode = "voice", .rate_hz = asked_hz}, NULL);
        outcome got = {0};
        still_rx *rx = still_rx_create_at(rate_hz, outcome_take, &got, NULL);
        float block[301];
        size_t total = 0;
        for (size_t count; (count = still_tx_read(tx, block, COUNT(block))); total += count)
            still_rx_write(rx, block, count);
        assert_int_equal(total, lround(still_tx_seconds(tx) * rate_hz));
        assert_true(got.report.verified);
        still_picture_destroy(got.picture);
        still_rx_destroy(rx);
        still_tx_destroy(tx);
    }
    still_error error;
    assert_null(still_tx_create(picture, &(still_tx_options){.rate_hz = 44100}, &error));
    assert_non_null(strstr(error.text, "8000 or 16000"));
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_time_follows_the_path), cmocka_unit_test(it_bears_mistuning_losses_and_a_hold),
        cmocka_unit_test(a_silent_stop_band_does_not_delay_it),
        cmocka_unit_test(any_block_size_gives_the_same),
        cmocka_unit_test(the_public_calls_give_8000_samples_a_second_unless_asked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
