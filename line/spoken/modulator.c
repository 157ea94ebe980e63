#include "line/spoken/modulator.h"

#include <stdlib.h>

#include "codec/random.h"
#include "line/qam.h"

enum { HARMONICS = 22, KNOT_SAMPLES = 20, EDGE_SAMPLES = 150 };

/* What a cell of 1 does. The depths were chosen by the information that came through Codec 2, Lyra, AMR and
 * Opus. DeepFilterNet removes a sound whose ripples are much shallower, and RNNoise one whose are deeper. */
#define RIPPLE_DB 2.6
#define LOUDNESS_DB 2.0
#define PITCH_SHARE 0.06
#define RIPPLE_LOW_HZ 450
#define RIPPLE_HIGH_HZ 3700

/* These carry nothing. Without them DeepFilterNet comes to take the sound for noise, within ten seconds. */
#define PITCH_FALL 0.12
#define LOUDNESS_FALL_DB 3.0
#define FUNDAMENTAL_GAIN 2.5
#define TILT_FROM_HZ 500
#define FORMANT_DEPTH 0.4

/* The pulses reach seven times the RMS, which would clip at the usual level. */
#define HEADROOM 0.75
#define HISS_DB (-45.0) /* RNNoise removes a sound whose rests are silent. */

typedef struct {
    int rate_hz;
} modulator;

typedef struct {
    double pitch_hz;
    double sizes[HARMONICS];
} knot;

typedef struct {
    double cells[SPOKEN_CELLS];
} step;

static void *create(int rate_hz, still_error *error)
{
    modulator *m = allocate(1, sizeof *m, error);
    if (m)
        m->rate_hz = rate_hz;
    return m;
}

static unsigned bit_in(const burst_content *content, int slot)
{
    if (slot < SPOKEN_MARK_SLOTS)
        return 0;
    if (slot < spoken_header_end(content->index))
        return content->header->bits[spoken_header_bit(content->index, slot, content->header->count)];
    const int n = slot - SPOKEN_FIRST_ROW_SLOT;
    return (unsigned)content->rows[n / RAPTOR_LANES] >> n % RAPTOR_LANES & 1;
}

/* The levels are evenly spaced and Gray-coded, and have a power of 1. */
static void fill_steps(const burst_content *content, step steps[SPOKEN_STEPS])
{
    uint8_t scrambler[SPOKEN_BITS];
    double signs[SPOKEN_BITS];
    spoken_scrambler(content->index, scrambler);
    for (int slot = 0; slot < SPOKEN_BITS; slot++)
        signs[spoken_place_of(slot)] = bit_sign(bit_in(content, slot) ^ scrambler[slot], 0);
    for (int j = 0; j < SPOKEN_STEPS; j++) {
        const double *s = signs + j * SPOKEN_STEP_BITS;
        for (int cell = 0; cell < SPOKEN_PITCH_CELL; cell++, s += 2)
            steps[j].cells[cell] = s[0] * (2 + s[1]) / sqrt(5);
        steps[j].cells[SPOKEN_PITCH_CELL] = s[0] * (4 + s[1] * (2 + s[2])) / sqrt(21);
    }
}

/* The cells pass from each step to the next along half a cosine. */
static step cells_at(const step steps[SPOKEN_STEPS], int sample)
{
    const double place = clamp((double)sample / SPOKEN_STEP - 1, 0, SPOKEN_STEPS - 1);
    const int before = min_int((int)place, SPOKEN_STEPS - 2);
    const double share = pow(sin(TAU / 4 * (place - before)), 2);
    step now;
    for (int cell = 0; cell < SPOKEN_CELLS; cell++)
        now.cells[cell] = (1 - share) * steps[before].cells[cell] + share * steps[before + 1].cells[cell];
    return now;
}

static double formant(double hz, double middle_hz, double height, double width_hz)
{
    return 1 + height / (1 + pow((hz - middle_hz) / width_hz, 2));
}

/* `through` goes from -0.5 to 0.5 in the syllable. */
static double vowel(double hz, double through)
{
    const double formants = formant(hz, 550 - 100 * through, 8, 130) *
                            formant(hz, 1450 + 300 * through, 8, 160) * formant(hz, 2500, 5.6, 220);
    const double band_edge = clamp((3900 - hz) / 200, 0, 1);
    return pow(formants, FORMANT_DEPTH) * fmin(TILT_FROM_HZ / hz, 1) * band_edge;
}

/* A vocoder, like an ear, tells low frequencies apart better than high ones. */
static double warped(double hz)
{
    return log(1 + hz / 1200);
}

static double ripple_db(const step *now, double hz)
{
    const double low = warped(RIPPLE_LOW_HZ), high = warped(RIPPLE_HIGH_HZ);
    const double along = clamp((warped(hz) - low) / (high - low), 0, 1);
    double sum = 0;
    for (int k = 0; k < SPOKEN_RIPPLES; k++)
        sum += now->cells[k] * sin(TAU / 2 * (k + 1) * along);
    return RIPPLE_DB * sum;
}

static knot knot_at(const step steps[SPOKEN_STEPS], int sample)
{
    const step now = cells_at(steps, sample);
    const double through = (double)sample / SPOKEN_SOUNDING - 0.5;
    const double bend = exp(PITCH_SHARE * now.cells[SPOKEN_PITCH_CELL]);
    knot k = {.pitch_hz = SPOKEN_PITCH_HZ * (1 - PITCH_FALL * through) * bend};
    double power = 0;
    for (int i = 0; i < HARMONICS; i++) {
        const double hz = (i + 1) * k.pitch_hz;
        k.sizes[i] = vowel(hz, through) * db_to_amplitude(ripple_db(&now, hz)) * (i ? 1 : FUNDAMENTAL_GAIN);
        power += k.sizes[i] * k.sizes[i] / 2;
    }
    const double loudness_db = LOUDNESS_DB * now.cells[SPOKEN_LOUDNESS_CELL] - LOUDNESS_FALL_DB * through;
    for (int i = 0; i < HARMONICS; i++)
        k.sizes[i] *= db_to_amplitude(loudness_db) / sqrt(power);
    return k;
}

/* Each harmonic's cosine follows from the two below it (Chebyshev's recurrence). */
static double harmonics_between(const knot *from, const knot *to, double share, double cycles)
{
    const double first = cos(TAU * cycles);
    double below = 1, wave = first, sum = 0;
    for (int i = 0; i < HARMONICS; i++) {
        sum += ((1 - share) * from->sizes[i] + share * to->sizes[i]) * wave;
        const double above = 2 * first * wave - below;
        below = wave;
        wave = above;
    }
    return sum;
}

static double edge_gain(double sample)
{
    const double inside = fmin(sample, SPOKEN_SOUNDING - sample);
    return inside < EDGE_SAMPLES ? pow(sin(TAU / 4 * inside / EDGE_SAMPLES), 2) : 1;
}

static void add_hiss(const modulator *m, uint32_t index, float gain, float *samples)
{
    rng hiss = {.state = ~(uint64_t)index};
    const float size = gain * (float)db_to_amplitude(HISS_DB);
    for (int n = 0; n < SPOKEN_PERIOD * m->rate_hz / NARROWBAND_HZ; n++)
        samples[n] += size * rng_normal(&hiss);
}

static void add_syllable(void *state, const burst_content *content, float gain, float *samples)
{
    const modulator *m = state;
    const int count = KNOT_SAMPLES * m->rate_hz / NARROWBAND_HZ;
    add_hiss(m, content->index, gain, samples);
    step steps[SPOKEN_STEPS];
    fill_steps(content, steps);
    knot from = knot_at(steps, 0);
    double cycles = 0;
    for (int at = 0; at < SPOKEN_SOUNDING; at += KNOT_SAMPLES) {
        const knot to = knot_at(steps, at + KNOT_SAMPLES);
        for (int n = 0; n < count; n++) {
            const double share = (double)n / count;
            cycles += ((1 - share) * from.pitch_hz + share * to.pitch_hz) / m->rate_hz;
            const double size = HEADROOM * gain * edge_gain(at + share * KNOT_SAMPLES);
            *samples++ += (float)(size * harmonics_between(&from, &to, share, cycles));
        }
        from = to;
    }
}

const burst_modulator spoken_modulator = {.create = create, .add = add_syllable, .destroy = free};
