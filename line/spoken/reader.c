#include "line/spoken/reader.h"

enum { INNER_MOMENTS = READER_MOMENTS - 2 * READER_MOMENTS_AROUND };
enum { STEP_MOMENTS = 2 * READER_MOMENTS_AROUND + 1 };
/* The last two only make it a multiple of 8. */
enum { INPUTS = STEP_MOMENTS * (FEATURE_BANDS + 2) + 2 * FEATURE_BANDS + SPOKEN_STEPS + 2 };
#define INPUT_SCALE 3.0F /* of those that would else vary far less than the levels */
#define MOST_SPREAD 1.6F /* Whole syllables have from 0.7 to 1.3, on every path that was tried. */
#define SUREST_LLR 7.0F  /* A lost frame that is played again looks just like a true one. */

static void measure_band(measured_syllable *s, int band)
{
    const features *inner = s->moments + READER_MOMENTS_AROUND;
    float mean = 0, variance = 0;
    for (int i = 0; i < INNER_MOMENTS; i++)
        mean += inner[i].levels[band] / INNER_MOMENTS;
    for (int i = 0; i < INNER_MOMENTS; i++)
        variance += powf(inner[i].levels[band] - mean, 2) / INNER_MOMENTS;
    s->path.colour[band] = mean;
    s->path.spread[band] = sqrtf(variance);
}

void spoken_measure(const feature_meter *meter, const float *start, measured_syllable *s)
{
    for (int i = 0; i < READER_MOMENTS; i++)
        s->moments[i] =
            features_at(meter, start + SPOKEN_STEP + (i - READER_MOMENTS_AROUND) * SPOKEN_STEP / 2);
    float gain = 0;
    for (int band = 0; band < FEATURE_BANDS; band++) {
        measure_band(s, band);
        gain += s->path.colour[band] / FEATURE_BANDS;
    }
    for (int band = 0; band < FEATURE_BANDS; band++) {
        s->path.colour[band] -= gain;
        for (int i = 0; i < READER_MOMENTS; i++)
            s->moments[i].levels[band] -= gain;
    }
}

bool spoken_is_broken(const measured_syllable *s)
{
    float spread = 0;
    for (int band = 0; band < FEATURE_BANDS; band++)
        spread += s->path.spread[band] / FEATURE_BANDS;
    return spread > MOST_SPREAD;
}

void spoken_follow_path(spoken_path *path, const measured_syllable *s, float share)
{
    for (int band = 0; band < FEATURE_BANDS; band++) {
        path->colour[band] = (1 - share) * path->colour[band] + share * s->path.colour[band];
        path->spread[band] = (1 - share) * path->spread[band] + share * s->path.spread[band];
    }
}

static const float *read_step(network *n, const measured_syllable *s, const spoken_path *path, int step)
{
    float inputs[INPUTS] = {0}, *next = inputs;
    for (int i = 0; i < STEP_MOMENTS; i++) {
        const features *moment = &s->moments[2 * step + i];
        for (int band = 0; band < FEATURE_BANDS; band++)
            *next++ = max_float(moment->levels[band] - path->colour[band], FEATURE_LOWEST_LEVEL);
        *next++ = moment->pitch;
        *next++ = moment->voicing;
    }
    for (int band = 0; band < FEATURE_BANDS; band++)
        *next++ = path->colour[band];
    for (int band = 0; band < FEATURE_BANDS; band++)
        *next++ = INPUT_SCALE * path->spread[band];
    next[step] = INPUT_SCALE;
    return network_run(n, inputs);
}

void spoken_read(network *n, const measured_syllable *s, const spoken_path *path, float llrs[SPOKEN_BITS])
{
    float by_place[SPOKEN_STEPS][SPOKEN_STEP_BITS];
    for (int step = 0; step < SPOKEN_STEPS; step++)
        memcpy(by_place[step], read_step(n, s, path, step), sizeof by_place[step]);
    for (int slot = 0; slot < SPOKEN_BITS; slot++) {
        const int place = spoken_place_of(slot);
        const float llr = by_place[place / SPOKEN_STEP_BITS][place % SPOKEN_STEP_BITS];
        llrs[slot] = clampf(llr, -SUREST_LLR, SUREST_LLR);
    }
}
