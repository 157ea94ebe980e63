/* The estimator of `voice`, by itself. Each trial makes the cells of a whole melody from the estimator's
 * model, heard = gain x sent + noise, and sets what it finds beside what was put in. */
#include "tests/support/kit.h"

#include "line/voice/estimator.h"
#include "line/voice/frame.h"

typedef struct {
    double snr_db; /* of every cell, before the two factors */
    int bits;      /* of a data cell */
    voice_drift drift, doubt;
    bool (*is_touched)(int cell); /* which cells have the factors; NULL for none */
    float gain_factor, noise_factor;
} path;

/* One syllable: what is true of it, what the estimator is given, and what it finds. */
typedef struct {
    voice_syllable shape;
    unsigned bits[VOICE_CELLS];
    cplx gain[VOICE_CELLS];
    float noise[VOICE_CELLS];
    voice_cells cells;
    voice_estimate found;
} trial;

static trial melody[VOICE_MELODY];

static path plain_path(double snr_db, int bits)
{
    return (path){.snr_db = snr_db, .bits = bits, .doubt = {.late_s = 1e-4, .shift_hz = 1, .speed = 1e-3}};
}

static double drift_radians(voice_drift d, const voice_syllable *s, int cell)
{
    const double seconds = s->seconds[cell / VOICE_HARMONICS] - (double)FRAME_PIVOT / VOICE_RATE_HZ;
    const double hz = s->hz[cell];
    return d.radians + TAU * (-hz * d.late_s + seconds * (d.shift_hz + hz * d.speed));
}

static void make_cell(trial *t, const path *p, int cell, rng *r)
{
    const float level = 0.05F; /* of which the estimator is not told */
    const float size = t->shape.size[cell];
    t->gain[cell] = level * size * phasor(drift_radians(p->drift, &t->shape, cell));
    t->noise[cell] = power_of(t->gain[cell]) * (float)pow(10, -p->snr_db / 10);
    if (p->is_touched && p->is_touched(cell)) {
        t->gain[cell] *= p->gain_factor;
        t->noise[cell] *= p->noise_factor;
    }
    t->bits[cell] = (unsigned)rng_below(r, 16);
    const cplx pilot = t->shape.pilots[cell];
    const cplx data = p->bits == 2 ? qpsk_of(t->bits[cell]) : qam16_of(t->bits[cell]);
    const float real = rng_normal(r);
    const cplx noise = sqrtf(t->noise[cell] / 2) * cplx_of(real, rng_normal(r));
    t->cells.heard[cell] = t->gain[cell] * (pilot != 0 ? pilot : data) + noise;
    t->cells.expected[cell] = size;
    t->cells.pilots[cell] = pilot;
    t->cells.bits[cell] = pilot != 0 || voice_is_hum(cell) ? 0 : (uint8_t)p->bits;
}

static void hear_melody(path p, uint64_t seed)
{
    rng r = {.state = seed};
    for (int note = 0; note < VOICE_MELODY; note++) {
        trial *t = &melody[note];
        voice_syllable_at(note, &t->shape);
        for (int cell = 0; cell < VOICE_CELLS; cell++)
            make_cell(t, &p, cell, &r);
        voice_estimate_cells(&t->shape, &t->cells, p.doubt, &t->found);
    }
}

/* These are means over data cells. */
typedef struct {
    double gain_error;     /* its square, as a share of the cell's noise */
    double gain, noise_db; /* what was found, against what is true */
    double snr;
    double wrong_bits, doubted_bits; /* the share that is wrong, and that which the LLRs expect to be */
} score;

static void score_cell(const trial *t, int cell, score *sum)
{
    const cplx gain = t->found.gain[cell];
    sum->gain_error += power_of(gain - t->gain[cell]) / t->noise[cell];
    sum->gain += sqrtf(power_of(gain) / power_of(t->gain[cell]));
    sum->noise_db += power_to_db(t->found.noise[cell] / t->noise[cell]);
    sum->snr += voice_snr(&t->found, cell);
    const int count = t->cells.bits[cell];
    float llrs[4];
    demap_llrs(voice_matched(&t->cells, &t->found, cell), voice_snr(&t->found, cell), count, llrs);
    for (int bit = 0; bit < count; bit++) {
        sum->wrong_bits += llrs[bit] * bit_sign(t->bits[cell], bit) < 0 ? 1.0 / count : 0;
        sum->doubted_bits += 1 / (1.0 + expf(fabsf(llrs[bit]))) / count;
    }
}

static score score_of(bool (*is_counted)(int cell))
{
    score sum = {0};
    int count = 0;
    for (const trial *t = melody; t < melody + VOICE_MELODY; t++)
        for (int cell = 0; cell < VOICE_CELLS; cell++)
            if (t->cells.bits[cell] && is_counted(cell)) {
                score_cell(t, cell, &sum);
                count++;
            }
    return (score){.gain_error = sum.gain_error / count,
                   .gain = sum.gain / count,
                   .noise_db = sum.noise_db / count,
                   .snr = sum.snr / count,
                   .wrong_bits = sum.wrong_bits / count,
                   .doubted_bits = sum.doubted_bits / count};
}

static bool is_any(int cell)
{
    return cell >= 0;
}

static bool is_of_one_harmonic(int cell)
{
    return voice_harmonic_of(cell) == 7;
}

static bool is_in_a_stretch(int cell)
{
    const int tick = cell / VOICE_HARMONICS;
    return tick >= 18 && tick < 28;
}

static bool is_far_from_the_stretch(int cell)
{
    const int tick = cell / VOICE_HARMONICS;
    return tick < 10 || tick >= 36;
}

static void a_steady_paths_gain_and_noise_are_found(void **state)
{
    (void)state;
    for (int bits = 2; bits <= 4; bits += 2) {
        hear_melody(plain_path(bits == 2 ? 10 : 20, bits), 1);
        const score s = score_of(is_any);
        assert_between(s.gain, 0.98, 1.02);
        assert_between(s.gain_error, 0.001, 0.006);
        assert_between(s.noise_db, -0.3, 0.4);
    }
}

/* With a known gain, QPSK errs with Q(sqrt(SNR)). */
static void the_bits_err_as_in_theory_and_as_their_llrs_say(void **state)
{
    (void)state;
    for (int snr_db = 0; snr_db <= 6; snr_db += 3) {
        hear_melody(plain_path(snr_db, 2), 2);
        const score s = score_of(is_any);
        const double theory = erfc(sqrt(pow(10, snr_db / 10.0) / 2)) / 2;
        assert_between(s.wrong_bits / theory, 0.95, 1.1);
        assert_between(s.doubted_bits / s.wrong_bits, 0.9, 1.3);
    }
}

static void each_term_of_the_drift_is_found(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        path p = plain_path(15, 2);
        p.drift = (voice_drift){.radians = 2, .late_s = sign * 4e-5, .shift_hz = 0.4, .speed = sign * 2e-4};
        hear_melody(p, 3);
        for (const trial *t = melody; t < melody + VOICE_MELODY; t++) {
            const voice_drift *found = &t->found.drift;
            assert_between(remainder(found->radians - p.drift.radians, TAU), -0.05, 0.05);
            assert_between(found->late_s / p.drift.late_s, 0.95, 1.05);
            assert_between(found->shift_hz / p.drift.shift_hz, 0.8, 1.2);
            assert_between(found->speed / p.drift.speed, 0.85, 1.15);
        }
    }
}

/* The Cramer-Rao bound for a delay, with an unknown phase, if every cell were a pilot. */
static double least_delay_variance(const trial *t, double snr)
{
    double count = 0, sum = 0, squares = 0;
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        if (!voice_is_hum(cell)) {
            count++;
            sum += t->shape.hz[cell];
            squares += pow(t->shape.hz[cell], 2);
        }
    return 1 / (2 * snr * TAU * TAU * (squares - sum * sum / count));
}

/* Only one cell in 13 is a pilot, so this needs the soft decisions. */
static void the_data_makes_the_delay_nearly_as_sure_as_it_can_be(void **state)
{
    (void)state;
    enum { SEEDS = 8, SNR_DB = 12 };
    double ratio = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hear_melody(plain_path(SNR_DB, 2), seed);
        for (const trial *t = melody; t < melody + VOICE_MELODY; t++)
            ratio += pow(t->found.drift.late_s, 2) / least_delay_variance(t, pow(10, SNR_DB / 10.0));
    }
    assert_between(ratio / (SEEDS * VOICE_MELODY), 0.75, 1.4);
}

static void a_drift_that_is_ruled_out_is_not_found(void **state)
{
    (void)state;
    path p = plain_path(10, 2);
    p.drift.shift_hz = 0.2;
    p.doubt.shift_hz = 1e-4;
    hear_melody(p, 4);
    for (const trial *t = melody; t < melody + VOICE_MELODY; t++)
        assert_between(t->found.drift.shift_hz, -1e-3, 1e-3);
}

static void the_gain_follows_a_harmonic_or_a_stretch_that_is_turned_down(void **state)
{
    (void)state;
    bool (*const places[])(int) = {is_of_one_harmonic, is_in_a_stretch};
    for (int i = 0; i < COUNT(places); i++) {
        path p = plain_path(20, 2);
        p.is_touched = places[i];
        p.gain_factor = 0.5F;
        p.noise_factor = 1;
        hear_melody(p, 5);
        assert_between(score_of(places[i]).gain, 1, 1.3); /* It is smoothed, but 2 if not followed. */
        assert_between(score_of(is_far_from_the_stretch).gain, 0.97, 1.03);
    }
}

static void the_noise_follows_a_harmonic_or_a_stretch_that_is_10_db_noisier(void **state)
{
    (void)state;
    bool (*const places[])(int) = {is_of_one_harmonic, is_in_a_stretch};
    for (int i = 0; i < COUNT(places); i++) {
        path p = plain_path(20, 2);
        p.is_touched = places[i];
        p.gain_factor = 1;
        p.noise_factor = 10;
        hear_melody(p, 6);
        assert_between(score_of(places[i]).noise_db, -2, 0.5);
        assert_between(score_of(is_far_from_the_stretch).noise_db, -1, 1);
    }
}

/* A fit that included the cell itself would follow its noise, and find a signal in it. */
static void noise_alone_does_not_look_sure(void **state)
{
    (void)state;
    hear_melody(plain_path(-60, 2), 7);
    const score s = score_of(is_any);
    assert_between(s.snr, 0, 0.08);
    assert_between(s.doubted_bits, 0.39, 0.5);
}

static void a_pilot_is_known_and_a_cell_that_is_left_out_is_gaussian(void **state)
{
    (void)state;
    static const voice_cells cells = {.heard = {5, 4 * I}, .pilots = {-1, 0}};
    static const voice_estimate estimate = {.gain = {1, 2 * I}, .noise = {1, 1}};
    const soft_decision pilot = voice_decide(&cells, &estimate, 0);
    assert_true(pilot.mean == -1 && pilot.power == 1 && pilot.information == 1);
    /* At an SNR of 4 the mean is 4/5 of heard / gain, and the variance 1/5. */
    const soft_decision other = voice_decide(&cells, &estimate, 1);
    assert_between(cabsf(other.mean - 1.6F), 0, 1e-5);
    assert_between(other.power - power_of(other.mean), 0.1999, 0.2001);
    assert_true(other.information == 0);
}

static void silence_gives_numbers(void **state)
{
    (void)state;
    const path p = plain_path(10, 2);
    hear_melody(p, 8);
    trial *t = &melody[0];
    memset(t->cells.heard, 0, sizeof t->cells.heard);
    voice_estimate_cells(&t->shape, &t->cells, p.doubt, &t->found);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        assert_true(voice_snr(&t->found, cell) == 0);
    assert_true(t->found.drift.late_s == 0 && t->found.drift.shift_hz == 0 && t->found.drift.speed == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_paths_gain_and_noise_are_found),
        cmocka_unit_test(the_bits_err_as_in_theory_and_as_their_llrs_say),
        cmocka_unit_test(each_term_of_the_drift_is_found),
        cmocka_unit_test(the_data_makes_the_delay_nearly_as_sure_as_it_can_be),
        cmocka_unit_test(a_drift_that_is_ruled_out_is_not_found),
        cmocka_unit_test(the_gain_follows_a_harmonic_or_a_stretch_that_is_turned_down),
        cmocka_unit_test(the_noise_follows_a_harmonic_or_a_stretch_that_is_10_db_noisier),
        cmocka_unit_test(noise_alone_does_not_look_sure),
        cmocka_unit_test(a_pilot_is_known_and_a_cell_that_is_left_out_is_gaussian),
        cmocka_unit_test(silence_gives_numbers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
