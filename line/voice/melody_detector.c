#include "line/voice/melody_detector.h"

#include <stdlib.h>

#include "line/fft.h"

enum {
    CENTRE_HZ = 440,
    DECIMATION = 64,
    BAND_RATE_HZ = VOICE_RATE_HZ / DECIMATION,
    WINDOW = 72, /* samples of the band: about a syllable */
    BINS = 128,
    /* The offsets that are tried reach 50 Hz each way, which is 11 % of the speed. */
    REACH = 26,
    OFFSETS = 2 * REACH + 1,
    /* The note before may be from this many hops earlier to that many. The period is 26. */
    LEAST_GAP = 21,
    MOST_GAP = 28,
    REMEMBERED = MOST_GAP + 1,
    PEAK_HOPS = 5,     /* A sighting is the best score for this long. */
    RESTING_HOPS = 11, /* After a sighting, the same syllable would match for this much longer. */
    /* A player that speeds speech up from 1.25 to 2 times, and keeps its pitch, makes these gaps: */
    LEAST_HURRIED_GAP = 13,
    MOST_HURRIED_GAP = 20,
};
#define BIN_HZ ((double)BAND_RATE_HZ / BINS)
#define CUT_OFF_HZ 115.0
#define USUAL_MATCH 0.12F /* The best of a few matches in noise is about this, so it counts for nothing. */
#define MEMORY 0.8F
#define LEAST_SCORE 0.85F
/* A hurried melody cannot be checked by its sync cells, so it takes about a dozen notes in a row. */
#define USUAL_HURRIED_MATCH 0.2F
#define HURRIED_MEMORY 0.95F
#define LEAST_HURRIED_SCORE 2.5F

struct melody_detector {
    fft *transform;
    float cosine[MELODY_FILTER_TAPS], sine[MELODY_FILTER_TAPS];
    cplx chirps[VOICE_GLIDES][WINDOW];
    int bins[VOICE_MELODY]; /* of each note's second harmonic */
    cplx band[WINDOW];      /* oldest first */
    float scores[REMEMBERED][VOICE_MELODY][OFFSETS];
    unsigned hops;
    melody_sighting best;
    int best_age;
    float hurried[REMEMBERED][VOICE_MELODY]; /* the scores of a melody that is too fast for its pitch */
    float most_hurried;
    int resting_hops;
};

melody_detector *melody_detector_create(still_error *error)
{
    melody_detector *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    for (int i = 0; i < MELODY_FILTER_TAPS; i++) {
        const double time = i - (MELODY_FILTER_TAPS - 1) / 2.0;
        const double low_pass =
            sinc(2 * CUT_OFF_HZ * time / VOICE_RATE_HZ) * kaiser(2 * time / MELODY_FILTER_TAPS, 3);
        d->cosine[i] = (float)(low_pass * cos(TAU * CENTRE_HZ * time / VOICE_RATE_HZ));
        d->sine[i] = (float)(-low_pass * sin(TAU * CENTRE_HZ * time / VOICE_RATE_HZ));
    }
    for (int glide = 0; glide < VOICE_GLIDES; glide++)
        for (int i = 0; i < WINDOW; i++) {
            const double seconds = (i - (WINDOW - 1) / 2.0) / BAND_RATE_HZ;
            d->chirps[glide][i] = phasor(-TAU * voice_glides_hz_a_second[glide] * seconds * seconds);
        }
    for (int note = 0; note < VOICE_MELODY; note++)
        d->bins[note] = (int)lround((2 * voice_note_at(note).pitch_hz - CENTRE_HZ) / BIN_HZ);
    d->transform = fft_create(BINS, false, error);
    if (d->transform)
        return d;
    free(d);
    return NULL;
}

static void add_to_band(melody_detector *d, const float *end, int64_t position)
{
    enum { FRESH = MELODY_HOP / DECIMATION };
    memmove(d->band, d->band + FRESH, (WINDOW - FRESH) * sizeof *d->band);
    for (int i = 0; i < FRESH; i++) {
        const int back = (FRESH - 1 - i) * DECIMATION;
        const float *samples = end - back - MELODY_FILTER_TAPS;
        const cplx filtered =
            cplx_of(dot(samples, d->cosine, MELODY_FILTER_TAPS), dot(samples, d->sine, MELODY_FILTER_TAPS));
        const int64_t turn = (position - back) * CENTRE_HZ % VOICE_RATE_HZ;
        d->band[WINDOW - FRESH + i] = filtered * phasor(-TAU * (double)turn / VOICE_RATE_HZ);
    }
}

/* The matches are stored from the lowest frequency up, with 0 Hz at BINS / 2. */
static void match_glides(const melody_detector *d, float matches[VOICE_GLIDES][BINS])
{
    float energy = 1e-12F;
    for (int i = 0; i < WINDOW; i++)
        energy += power_of(d->band[i]);
    for (int glide = 0; glide < VOICE_GLIDES; glide++) {
        cplx in[BINS] = {0}, out[BINS];
        for (int i = 0; i < WINDOW; i++)
            in[i] = d->band[i] * d->chirps[glide][i];
        fft_run(d->transform, in, out);
        for (int bin = 0; bin < BINS; bin++)
            matches[glide][(bin + BINS / 2) % BINS] = power_of(out[bin]) / (WINDOW * energy);
    }
}

static void score_note(melody_detector *d, int note, const float matches[BINS])
{
    float before[OFFSETS + 2] = {0};
    const int earlier_note = (note + VOICE_MELODY - 1) % VOICE_MELODY;
    for (unsigned gap = LEAST_GAP; gap <= MOST_GAP; gap++) {
        const float *earlier = d->scores[(d->hops + REMEMBERED - gap) % REMEMBERED][earlier_note];
        for (int i = 0; i < OFFSETS; i++)
            before[i + 1] = max_float(before[i + 1], earlier[i]);
    }
    float *scores = d->scores[d->hops % REMEMBERED][note];
    const float *own = matches + BINS / 2 + d->bins[note] - REACH;
    for (int i = 0; i < OFFSETS; i++) {
        const float best_before = max_float(before[i + 1], max_float(before[i], before[i + 2]));
        scores[i] = own[i] - USUAL_MATCH + MEMORY * best_before;
    }
}

static void follow_best(melody_detector *d, int note, const float matches[BINS], int64_t position)
{
    const float *scores = d->scores[d->hops % REMEMBERED][note];
    for (int i = 0; i < OFFSETS; i++) {
        const int bin = d->bins[note] - REACH + i;
        /* A score that is all inherited says nothing of this syllable's time. */
        if (scores[i] <= max_float(d->best.score, LEAST_SCORE) || matches[BINS / 2 + bin] < 2 * USUAL_MATCH)
            continue;
        const voice_note n = voice_note_at(note);
        const double middle = (double)position - MELODY_FILTER_TAPS / 2.0 - DECIMATION * (WINDOW - 1) / 2.0;
        d->best = (melody_sighting){
            .note = note,
            .start = middle - voice_note_seconds(n) * VOICE_RATE_HZ / 2,
            .offset_hz = CENTRE_HZ + bin * BIN_HZ - 2 * n.pitch_hz,
            .score = scores[i],
        };
        d->best_age = 0;
    }
}

static void score_hurried_note(melody_detector *d, int note, float matches[VOICE_GLIDES][BINS])
{
    float match = 0, before = 0;
    for (int glide = 0; glide < VOICE_GLIDES; glide++)
        for (int bin = d->bins[note] - 1; bin <= d->bins[note] + 1; bin++)
            match = max_float(match, matches[glide][BINS / 2 + bin]);
    const int earlier_note = (note + VOICE_MELODY - 1) % VOICE_MELODY;
    for (unsigned gap = LEAST_HURRIED_GAP; gap <= MOST_HURRIED_GAP; gap++)
        before = max_float(before, d->hurried[(d->hops + REMEMBERED - gap) % REMEMBERED][earlier_note]);
    const float score = match - USUAL_HURRIED_MATCH + HURRIED_MEMORY * before;
    d->hurried[d->hops][note] = score;
    d->most_hurried = max_float(d->most_hurried, score);
}

bool melody_is_hurried(const melody_detector *d)
{
    return d->most_hurried > LEAST_HURRIED_SCORE;
}

bool melody_detect(melody_detector *d, const float *end, int64_t position, melody_sighting *seen)
{
    float matches[VOICE_GLIDES][BINS];
    add_to_band(d, end, position);
    match_glides(d, matches);
    d->most_hurried = 0;
    for (int note = 0; note < VOICE_MELODY; note++) {
        score_note(d, note, matches[voice_glide_at(note)]);
        score_hurried_note(d, note, matches);
        if (!d->resting_hops)
            follow_best(d, note, matches[voice_glide_at(note)], position);
    }
    d->resting_hops = max_int(d->resting_hops - 1, 0);
    d->hops = (d->hops + 1) % REMEMBERED;
    if (d->best.score == 0 || ++d->best_age <= PEAK_HOPS)
        return false;
    *seen = d->best;
    d->best.score = 0;
    d->resting_hops = RESTING_HOPS;
    return true;
}

void melody_detector_destroy(melody_detector *d)
{
    if (d)
        fft_destroy(d->transform);
    free(d);
}
