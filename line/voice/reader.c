#include "line/voice/reader.h"

enum {
    WHITENING_BINS = 50,
    NEAR_LAGS = 3, /* A syllable this close to where it is due has not jumped. */
};
#define SYNC_FROM_HZ 500
#define SYNC_TO_HZ 3000
#define NEAR_MARGIN 3.0F /* by which a place nearby must beat the one that is due */
#define JUMP_MARGIN 9.0F /* Noise gives the best of all the lags a score of about 6. */

bool reader_open(voice_reader *r, still_error *error)
{
    r->sound = frame_source_create(error);
    return r->sound && equaliser_open(&r->equaliser, error);
}

/* Pilots above the core are left out, as a narrow path has only noise there. */
static void frame_of_pilots(voice_reader *r, const note_tables *t, const cplx pilots[VOICE_CELLS],
                            cplx frame[FRAME_BINS])
{
    cplx cells[VOICE_CELLS];
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        cells[cell] = voice_harmonic_of(cell) <= VOICE_CORE_HARMONICS ? pilots[cell] : 0;
    frame_of_cells(r->sound, &t->basis, cells, frame);
}

static const note_tables *tables_of(voice_reader *r, int note)
{
    note_tables *t = &r->notes[note];
    if (t->ready)
        return t;
    voice_syllable_at(note, &t->syllable);
    harmonic_basis_for(t->syllable.note, FRAME_RATE_HZ, &t->basis);
    frame_of_pilots(r, t, t->syllable.pilots, t->sync);
    t->ready = true;
    return t;
}

const voice_syllable *reader_syllable(voice_reader *r, int note)
{
    return &tables_of(r, note)->syllable;
}

/* Scores r->frame against the frame of its known cells, at each lag. `filter` may be NULL. */
static void correlate(voice_reader *r, const cplx *known, const cplx *filter, float scores[READER_LAGS])
{
    const int from = frame_bin(SYNC_FROM_HZ), to = frame_bin(SYNC_TO_HZ);
    float powers[FRAME_BINS] = {0};
    memset(r->spare, 0, sizeof r->spare);
    for (int bin = from; bin < to; bin++) {
        r->spare[bin] = filter ? r->frame[bin] * filter[bin] : r->frame[bin];
        powers[bin] = power_of(r->spare[bin]);
    }
    frame_smooth(powers, WHITENING_BINS);
    for (int bin = from; bin < to; bin++)
        r->spare[bin] *= conjf(known[bin]) / sqrtf(max_float(powers[bin], 0) + 1e-24F);
    frame_to_time(r->sound, r->spare, r->lags);
    float mean = 1e-24F;
    for (int i = 0; i < READER_LAGS; i++) {
        scores[i] = power_of(r->lags[(i - READER_REACH + FRAME_BINS) % FRAME_BINS]);
        mean += scores[i] / READER_LAGS;
    }
    for (int i = 0; i < READER_LAGS; i++)
        scores[i] /= mean;
}

void reader_add_scores(voice_reader *r, int note, frame_place place, float scores[READER_LAGS])
{
    const note_tables *t = tables_of(r, note);
    float own[READER_LAGS];
    frame_take(r->sound, place, r->frame);
    correlate(r, t->sync, NULL, own);
    for (int i = 0; i < READER_LAGS; i++)
        scores[i] += own[i];
}

static int best_between(const float scores[READER_LAGS], int from, int to)
{
    int best = from;
    for (int i = from; i <= to; i++)
        if (scores[i] > scores[best])
            best = i;
    return best;
}

/* Moves the place and the frame to the syllable, to within half a lag. */
static float align(voice_reader *r, const note_tables *t, frame_place *place)
{
    float scores[READER_LAGS];
    frame_take(r->sound, *place, r->frame);
    frame_of_pilots(r, t, r->cells.pilots, r->known);
    correlate(r, r->known, r->equaliser.filter, scores);
    int near = best_between(scores, READER_REACH - NEAR_LAGS, READER_REACH + NEAR_LAGS);
    if (scores[near] < scores[READER_REACH] + NEAR_MARGIN)
        near = READER_REACH;
    const int far = best_between(scores, 0, READER_LAGS - 1);
    const bool jumps = scores[far] > scores[near] + JUMP_MARGIN;
    const int best = jumps ? far : near;
    const double late_s = (double)(best - READER_REACH) / FRAME_RATE_HZ;
    place->time += late_s * VOICE_RATE_HZ * place->stretch;
    if (jumps)
        frame_take(r->sound, *place, r->frame);
    else
        frame_advance(r->frame, late_s, 0);
    return scores[best];
}

float reader_read(voice_reader *r, int note, frame_place *place, voice_drift doubt)
{
    const note_tables *t = tables_of(r, note);
    const voice_syllable *s = &t->syllable;
    const equaliser *e = &r->equaliser;
    const float score = align(r, t, place);
    for (int bin = 0; bin < FRAME_BINS; bin++)
        r->spare[bin] = r->frame[bin] * e->filter[bin];
    frame_to_cells(r->sound, &t->basis, r->spare, r->cells.heard);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        r->cells.expected[cell] = s->size[cell] * e->passed[frame_bin(s->hz[cell])];
    voice_estimate_cells(s, &r->cells, doubt, &r->estimate);
    voice_audit_estimate(&r->audit, &r->cells, &r->estimate);
    const voice_drift *drift = &r->estimate.drift;
    frame_advance(r->frame, drift->late_s, drift->radians);
    place->time += drift->late_s * VOICE_RATE_HZ * place->stretch;
    place->shift_hz += drift->shift_hz;
    place->stretch /= 1 + drift->speed;
    return score;
}

void reader_learn(voice_reader *r, int note, lesson *l)
{
    const note_tables *t = tables_of(r, note);
    cplx means[VOICE_CELLS];
    float doubts[VOICE_CELLS];
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        const float size = t->syllable.size[cell];
        const soft_decision d = voice_is_hum(cell) ? (soft_decision){.mean = 1, .power = 1}
                                                   : voice_decide(&r->cells, &r->estimate, cell);
        means[cell] = size * d.mean;
        doubts[cell] = size * size * max_float(d.power - power_of(d.mean), 0);
    }
    frame_of_cells(r->sound, &t->basis, means, r->spare);
    lesson_learn(l, &t->syllable, r->frame, r->spare, doubts);
}

void reader_close(voice_reader *r)
{
    frame_source_destroy(r->sound);
    equaliser_close(&r->equaliser);
}
