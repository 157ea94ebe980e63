/* The equaliser of `voice`, by itself. Its lessons come from the frames of real syllables, by its model:
 * heard = response x sent + noise, in each bin. */
#include "tests/support/kit.h"

#include "line/voice/equaliser.h"

enum { FROM_HZ = 700, TO_HZ = 2600 }; /* The figures are for this band, which is above the hum. */

typedef struct {
    frame_source *frames;
    equaliser equaliser;
    rng random;
    cplx response[FRAME_BINS];
    /* These are of the latest syllable: */
    voice_syllable shape;
    harmonic_basis basis;
    cplx cells[VOICE_CELLS], sent[FRAME_BINS], heard[FRAME_BINS];
    lesson one;
    lesson sum;
} bench;

static int set_up(void **state)
{
    bench *b = *state = allocate(1, sizeof *b, NULL);
    assert_non_null(b);
    b->frames = frame_source_create(NULL);
    assert_true(b->frames && equaliser_open(&b->equaliser, NULL));
    return 0;
}

static int tear_down(void **state)
{
    bench *b = *state;
    equaliser_close(&b->equaliser);
    frame_source_destroy(b->frames);
    free(b);
    return 0;
}

/* Its mean power is 1. */
static cplx gaussian(rng *r)
{
    const float real = rng_normal(r);
    return QPSK_LEVEL * cplx_of(real, rng_normal(r));
}

static void add_echo(bench *b, double delay_ms, cplx size)
{
    for (int bin = 0; bin < FRAME_BINS; bin++)
        b->response[bin] += size * phasor(-TAU * bin * FRAME_BIN_HZ * delay_ms / 1000);
}

/* Half of the power comes directly, and half in echoes that fall by 9 dB in each 30 ms. */
static void add_room(bench *b)
{
    enum { ECHOES = 120, DECAY_MS = 30 };
    add_echo(b, 0, QPSK_LEVEL);
    for (int ms = 1; ms <= ECHOES; ms++)
        add_echo(b, ms, gaussian(&b->random) * (float)(exp(-(double)ms / DECAY_MS) / sqrt(DECAY_MS)));
}

static void sing(bench *b, int note)
{
    voice_syllable_at(note, &b->shape);
    harmonic_basis_for(b->shape.note, FRAME_RATE_HZ, &b->basis);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        b->cells[cell] = b->shape.size[cell] * qpsk_of((unsigned)rng_below(&b->random, 4));
    frame_of_cells(b->frames, &b->basis, b->cells, b->sent);
}

/* The noise has the sound's own spectrum, as a codec's does, so the SNR is the same all over the band. */
static void hear(bench *b, double snr_db)
{
    static const float no_doubts[VOICE_CELLS];
    float powers[FRAME_BINS];
    for (int bin = 0; bin < FRAME_BINS; bin++)
        powers[bin] = power_of(b->sent[bin]);
    frame_smooth(powers, 20);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        const float deviation = sqrtf(max_float(powers[bin], 0)) * (float)db_to_amplitude(-snr_db);
        b->heard[bin] = b->response[bin] * b->sent[bin] + deviation * gaussian(&b->random);
    }
    lesson_learn(&b->one, &b->shape, b->heard, b->sent, no_doubts);
}

static void learn(bench *b, int syllables, double snr_db)
{
    memset(&b->sum, 0, sizeof b->sum);
    for (int note = 0; note < syllables; note++) {
        sing(b, note);
        hear(b, snr_db);
        lesson_add(&b->sum, &b->one, 1);
    }
    equaliser_fit(&b->equaliser, &b->sum);
}

static double mean_of(const float values[FRAME_BINS], float from_hz, float to_hz)
{
    double sum = 0;
    for (int bin = frame_bin(from_hz); bin < frame_bin(to_hz); bin++)
        sum += values[bin];
    return sum / (frame_bin(to_hz) - frame_bin(from_hz));
}

static double response_error_db(const bench *b)
{
    float errors[FRAME_BINS];
    for (int bin = 0; bin < FRAME_BINS; bin++)
        errors[bin] = power_of(b->equaliser.response[bin] - b->response[bin]);
    return power_to_db(mean_of(errors, FROM_HZ, TO_HZ));
}

/* The SNR of the cells of a syllable from which nothing has been learnt. */
static double equalised_snr_db(bench *b, double snr_db)
{
    sing(b, VOICE_MELODY - 1);
    hear(b, snr_db);
    for (int bin = 0; bin < FRAME_BINS; bin++)
        b->heard[bin] *= b->equaliser.filter[bin];
    cplx got[VOICE_CELLS];
    frame_to_cells(b->frames, &b->basis, b->heard, got);
    double error = 0, count = 0;
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const float hz = b->shape.hz[cell];
        if (hz < FROM_HZ || hz > TO_HZ)
            continue;
        const cplx expected = b->cells[cell] * b->equaliser.passed[frame_bin(hz)];
        error += power_of(got[cell] - expected) / power_of(expected);
        count++;
    }
    return power_to_db(count / error);
}

/* E[|sent|^2] must not depend on how much of it is known. */
static void a_cell_in_doubt_counts_for_the_energy_that_it_has_when_known(void **state)
{
    static const cplx nothing[FRAME_BINS];
    bench *b = *state;
    double known = 0, doubted = 0;
    for (int note = 0; note < VOICE_MELODY; note++) {
        sing(b, note);
        hear(b, 20);
        known += mean_of(b->one.sent, FROM_HZ, TO_HZ);
        float doubts[VOICE_CELLS];
        for (int cell = 0; cell < VOICE_CELLS; cell++)
            doubts[cell] = power_of(b->cells[cell]);
        lesson_learn(&b->one, &b->shape, b->heard, nothing, doubts);
        doubted += mean_of(b->one.sent, FROM_HZ, TO_HZ);
    }
    assert_between(doubted / known, 0.95, 1.05);
}

static void a_lesson_can_be_taken_out_again(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    learn(b, 8, 20);
    const equaliser before = b->equaliser;
    add_echo(b, 3, 2);
    hear(b, 0);
    lesson_add(&b->sum, &b->one, 1);
    lesson_add(&b->sum, &b->one, -1);
    equaliser_fit(&b->equaliser, &b->sum);
    for (int bin = frame_bin(FROM_HZ); bin < frame_bin(TO_HZ); bin++)
        assert_true(cabsf(b->equaliser.filter[bin] - before.filter[bin]) < 1e-3F);
}

static void echoes_are_found_and_undone(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    add_echo(b, 7.3, 0.4F * I);
    add_echo(b, 41, -0.3F);
    equaliser_reset(&b->equaliser);
    assert_between(equalised_snr_db(b, 20), 4, 8);
    for (int bin = 0; bin < FRAME_BINS; bin++)
        b->equaliser.filter[bin] = 1 / b->response[bin];
    const double ideal_db = equalised_snr_db(b, 20);
    learn(b, 12, 20);
    assert_between(response_error_db(b), -40, -24);
    assert_between(equalised_snr_db(b, 20) - ideal_db, -2, 0.5);
}

/* In each bin alone, 8 syllables at 0 dB would leave an error of -9 dB. */
static void a_short_response_is_known_better_than_a_rooms(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    learn(b, 8, 0);
    assert_between(response_error_db(b), -32, -20);
    memset(b->response, 0, sizeof b->response);
    add_room(b);
    learn(b, 8, 0);
    assert_between(response_error_db(b), -18, -12);
}

/* Each of its echoes is about as weak as the noise of its tap, so only together do they stand out. */
static void a_faint_reverberation_is_kept(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    for (int ms = 20; ms < 120; ms++)
        add_echo(b, ms, 0.03F * gaussian(&b->random));
    learn(b, 8, 0);
    assert_between(response_error_db(b), -18, -13.5);
}

/* It is shrunk, but far less than its quiet neighbours alone would have it. */
static void a_faint_lone_echo_is_kept(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    add_echo(b, 60, 0.08F);
    learn(b, 8, 0);
    cplx found = 0;
    for (int bin = frame_bin(FROM_HZ); bin < frame_bin(TO_HZ); bin++)
        found += b->equaliser.response[bin] * phasor(TAU * bin * FRAME_BIN_HZ * 0.060);
    assert_between(crealf(found) / (float)(frame_bin(TO_HZ) - frame_bin(FROM_HZ)), 0.03, 0.08);
}

static void more_syllables_teach_more(void **state)
{
    bench *b = *state;
    add_room(b);
    learn(b, 5, 5);
    const double from_few_db = response_error_db(b);
    learn(b, 20, 5);
    assert_between(from_few_db - response_error_db(b), 4, 8); /* 6 dB for four times as many */
}

/* The filter with the least squared error passes SNR / (SNR + 1). This one counts a quarter of the noise. */
static void a_noisy_band_is_passed_as_by_a_wiener_filter(void **state)
{
    bench *b = *state;
    add_echo(b, 2, I);
    for (int snr_db = 0; snr_db <= 12; snr_db += 6) {
        learn(b, 20, snr_db);
        const double passed = mean_of(b->equaliser.passed, FROM_HZ, TO_HZ);
        const double counted_noise = (1 / passed - 1) * pow(10, snr_db / 10.0);
        assert_between(counted_noise, 0.23, 0.32);
    }
}

/* Noise counts for twice the response's power, and 3 % of itself: 1 / (1 + (2 + 0.3) / 4) is 0.63. */
static void noise_that_swamps_the_signal_counts_for_less(void **state)
{
    bench *b = *state;
    add_echo(b, 0, 1);
    learn(b, 20, -10);
    assert_between(mean_of(b->equaliser.passed, FROM_HZ, TO_HZ), 0.57, 0.67);
}

static void nothing_is_expected_of_a_stop_band(void **state)
{
    bench *b = *state;
    for (int bin = 0; bin < frame_bin(2000); bin++)
        b->response[bin] = 1;
    learn(b, 12, 15);
    assert_between(mean_of(b->equaliser.passed, FROM_HZ, 1800), 0.97, 1);
    assert_between(mean_of(b->equaliser.passed, 2800, 5000), 0, 0.05);
}

static void with_nothing_learnt_it_passes_nothing(void **state)
{
    bench *b = *state;
    learn(b, 0, 0);
    for (int bin = 0; bin < FRAME_BINS; bin++)
        assert_true(b->equaliser.filter[bin] == 0 && b->equaliser.passed[bin] == 0);
}

static void a_reset_one_changes_nothing_and_expects_a_radios_band(void **state)
{
    bench *b = *state;
    add_room(b);
    learn(b, 4, 10);
    equaliser_reset(&b->equaliser);
    for (int bin = 0; bin < FRAME_BINS; bin++)
        assert_true(b->equaliser.filter[bin] == 1);
    assert_true(mean_of(b->equaliser.passed, 300, 2600) == 1);
    assert_true(mean_of(b->equaliser.passed, 2800, 7000) == 0);
}

#define ON_BENCH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {ON_BENCH(a_cell_in_doubt_counts_for_the_energy_that_it_has_when_known),
                                       ON_BENCH(a_lesson_can_be_taken_out_again),
                                       ON_BENCH(echoes_are_found_and_undone),
                                       ON_BENCH(a_short_response_is_known_better_than_a_rooms),
                                       ON_BENCH(a_faint_reverberation_is_kept),
                                       ON_BENCH(a_faint_lone_echo_is_kept),
                                       ON_BENCH(more_syllables_teach_more),
                                       ON_BENCH(a_noisy_band_is_passed_as_by_a_wiener_filter),
                                       ON_BENCH(noise_that_swamps_the_signal_counts_for_less),
                                       ON_BENCH(nothing_is_expected_of_a_stop_band),
                                       ON_BENCH(with_nothing_learnt_it_passes_nothing),
                                       ON_BENCH(a_reset_one_changes_nothing_and_expects_a_radios_band)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
