#include "line/voice/run.h"

#include <limits.h>
#include <stdlib.h>

enum {
    LEAST_FOR_HEADER = 3, /* Fewer syllables have fewer bits than the header. */
    SHORTEST_WINDOW = 12, /* of syllables, in which a header is looked for where it may have changed unseen */
    SETTLED = 40,         /* More neighbours than this add nothing. */
};
#define LEAST_SCORE 5.0F      /* Noise passes this, near where a syllable is due, once in 30 times. */
#define NEIGHBOUR_SHARE 0.95F /* for each syllable of distance; 0.98 does as well */
#define GROWTH_TO_READ_AGAIN 1.5F
#define LEAST_TRACKING_SHARE 0.1
#define SUREST_LLR 6.0F
/* Once the header is known, a syllable's evidence is its likeness in nats, and half of its score up to a
 * limit. Through AMR at 5.9 kbit/s that is about 16. Noise gives about 2, with a deviation of 2, and a
 * syllable of another sound -5 or less. */
#define LEAST_EVIDENCE 6.0F
#define MOST_COUNTED_SCORE 10.0F
#define LEAST_INDEX_LEAD 5.0F /* in nats, over the next likeliest */

static run_syllable *syllable_at(voice_run *run, int number)
{
    return &run->ring[(number % RUN_SYLLABLES + RUN_SYLLABLES) % RUN_SYLLABLES];
}

void run_start(voice_run *run, voice_reader *r, int note, frame_place place)
{
    run->first_note = note;
    run->found = 0;
    run->part_start = INT_MIN;
    run->stretch = place.stretch;
    run->shift_hz = place.shift_hz;
    run->header_result = HEADER_UNREAD;
    for (int i = 0; i < RUN_SYLLABLES; i++)
        run->ring[i].present = false;
    r->audit = (voice_audit){0};
}

static void fit_equaliser(voice_run *run, const run_syllable *s, equaliser *e)
{
    bool has_neighbours = false;
    memset(&run->sum, 0, sizeof run->sum);
    for (int i = 0; i < RUN_SYLLABLES; i++) {
        const run_syllable *other = &run->ring[i];
        if (!other->present || other == s)
            continue;
        lesson_add(&run->sum, &other->lesson, powf(NEIGHBOUR_SHARE, (float)abs(other->number - s->number)));
        has_neighbours = true;
    }
    if (has_neighbours)
        equaliser_fit(e, &run->sum);
    else
        equaliser_reset(e);
}

/* Until the header is read, the data is taken as 16-QAM, with which every sound begins. */
static void describe_cells(const voice_run *run, const voice_syllable *shape, int number, voice_cells *cells)
{
    const bool is_known = run->header_result == HEADER_READ;
    const uint32_t index = is_known ? (uint32_t)run_index(run, number) : 0;
    memcpy(cells->pilots, shape->pilots, sizeof cells->pilots);
    memset(cells->bits, 0, sizeof cells->bits);
    for (int n = 0; n < VOICE_DATA_CELLS; n++)
        cells->bits[shape->data[n]] =
            is_known ? (uint8_t)burst_cell_bits(run->waveform, &run->header, index) : 4;
    for (int n = 0; n < VOICE_HEADER_CELLS; n++)
        cells->bits[shape->header[n]] = 2;
    for (int n = 0; n < VOICE_INDEX_CELLS; n++)
        cells->bits[shape->index[n]] = 2;
    if (is_known)
        voice_set_known_cells(shape, index, run->header_bits, cells->pilots);
}

static void take_llrs(const voice_reader *r, const uint16_t *cells, int count, float *llrs)
{
    for (int n = 0; n < count; n++)
        demap_llrs(voice_matched(&r->cells, &r->estimate, cells[n]), 0, 2, llrs + 2 * n);
    for (int i = 0; i < 2 * count; i++)
        llrs[i] = clampf(llrs[i], -SUREST_LLR, SUREST_LLR);
}

/* An ACK's indices start at 0, so its note tells its scrambler. */
static void take_ack_llrs(const voice_reader *r, const voice_syllable *shape, int note,
                          float sums[VOICE_HEADER_BITS])
{
    float llrs[2 * VOICE_DATA_CELLS];
    uint8_t scrambler[VOICE_CELLS];
    take_llrs(r, shape->data, VOICE_DATA_CELLS, llrs);
    voice_scrambler((uint32_t)note, scrambler);
    memset(sums, 0, VOICE_HEADER_BITS * sizeof *sums);
    for (int i = 0; i < COUNT(llrs); i++)
        sums[voice_header_bit(note, VOICE_HEADER_CELLS + i / 2, i % 2)] +=
            llrs[i] * bit_sign(scrambler[shape->data[i / 2]], i % 2);
}

/* The log of how much likelier the LLRs are if the cells hold the expected values than if they are random. */
static float likeness(const cplx *expected, const uint16_t *cells, int count, const float *llrs)
{
    float nats = 0;
    for (int i = 0; i < 2 * count; i++) {
        const cplx value = expected[cells[i / 2]];
        const float sign = copysignf(1, i % 2 ? cimagf(value) : crealf(value));
        nats += llr_evidence(sign * llrs[i]);
    }
    return nats;
}

/* The header's and the index's cells can vouch for a syllable whose sync cells are weak, or show it to be of
 * another sound. */
static bool belongs_to_run(const voice_reader *r, const voice_syllable *shape, const run_syllable *s,
                           float score)
{
    const cplx *expected = r->cells.pilots;
    const float nats = likeness(expected, shape->header, VOICE_HEADER_CELLS, s->header_llrs) +
                       likeness(expected, shape->index, VOICE_INDEX_CELLS, s->index_llrs);
    return nats + min_float(score, MOST_COUNTED_SCORE) / 2 > LEAST_EVIDENCE;
}

/* The search's steps in speed and tuning are coarse, and the run's own measure of them gets finer. What is
 * left is for a fading radio, and for a tape's wow. */
static voice_drift expected_drift(const voice_run *run)
{
    const double unsettled = 1 / (1.0 + run->found);
    return (voice_drift){.late_s = 1e-4, .shift_hz = 0.3 + unsettled, .speed = 3e-4 + 6e-4 * unsettled};
}

static bool read_syllable(voice_run *run, voice_reader *r, run_syllable *s)
{
    const int note = run_note(run, s->number);
    const voice_syllable *shape = reader_syllable(r, note);
    const bool is_known = run->header_result == HEADER_READ;
    s->present = false;
    if (is_known && (run_index(run, s->number) < 0 || run_index(run, s->number) > run->header.last))
        return false;
    fit_equaliser(run, s, &r->equaliser);
    describe_cells(run, shape, s->number, &r->cells);
    s->place.stretch = run->stretch;
    s->place.shift_hz = run->shift_hz;
    const float score = reader_read(r, note, &s->place, expected_drift(run));
    if (!isfinite(s->place.time + s->place.stretch + s->place.shift_hz))
        return false; /* Digital silence has no noise to measure anything against. */
    take_llrs(r, shape->header, VOICE_HEADER_CELLS, s->header_llrs);
    take_llrs(r, shape->index, VOICE_INDEX_CELLS, s->index_llrs);
    if (is_known ? !belongs_to_run(r, shape, s, score) : score < LEAST_SCORE)
        return false;
    if (!is_known)
        take_ack_llrs(r, shape, note, s->ack_llrs);
    reader_learn(r, note, &s->lesson);
    s->present = true;
    s->neighbours = run->found;
    return true;
}

run_syllable *run_read_new(voice_run *run, voice_reader *r, int number, double time)
{
    run_syllable *s = syllable_at(run, number);
    s->number = number;
    s->given = false;
    s->place.time = time;
    if (!read_syllable(run, r, s))
        return NULL;
    run->found++;
    const double share = fmax(1.0 / run->found, LEAST_TRACKING_SHARE);
    run->stretch += share * (s->place.stretch - run->stretch);
    run->shift_hz += share * (s->place.shift_hz - run->shift_hz);
    return s;
}

bool run_read_again(voice_run *run, voice_reader *r, run_syllable *s)
{
    return read_syllable(run, r, s);
}

static bool is_of_part(const voice_run *run, const run_syllable *s)
{
    return s->present && s->number >= run->part_start;
}

/* An earlier part may have been of another sending, with indices of its own. */
static float index_score(const voice_run *run, int64_t first_index)
{
    float nats = 0;
    for (int i = 0; i < RUN_SYLLABLES; i++) {
        const run_syllable *s = &run->ring[i];
        if (!is_of_part(run, s))
            continue;
        const uint32_t bits = voice_index_bits((uint32_t)(first_index + s->number));
        for (int bit = 0; bit < 2 * VOICE_INDEX_CELLS; bit++)
            nats += bit_sign(bits, bit) * s->index_llrs[bit] / 2;
    }
    return nats;
}

/* False if no index stands out. */
static bool find_index(voice_run *run)
{
    const int64_t latest = (int64_t)run->header.last + VOICE_MELODY;
    const int64_t earliest = latest - VOICE_MOST_SYLLABLES - 2 * VOICE_MELODY;
    float best = -INFINITY, second = -INFINITY;
    int64_t index = latest - latest % VOICE_MELODY + run->first_note;
    for (; index >= 0 && index >= earliest; index -= VOICE_MELODY) {
        const float score = index_score(run, index);
        second = max_float(second, min_float(score, best));
        if (score > best) {
            best = score;
            run->first_index = index;
        }
    }
    return best > second + LEAST_INDEX_LEAD;
}

/* Adds up the syllables of the part from that number on, and returns how many they are. */
static int sum_header(const voice_run *run, int from, bool as_ack, float sums[VOICE_HEADER_BITS])
{
    int count = 0;
    memset(sums, 0, VOICE_HEADER_BITS * sizeof *sums);
    for (const run_syllable *s = run->ring; s < run->ring + RUN_SYLLABLES; s++) {
        if (!is_of_part(run, s) || s->number < from)
            continue;
        for (int bit = 0; bit < 2 * VOICE_HEADER_CELLS; bit++)
            sums[voice_header_bit(run_note(run, s->number), bit / 2, bit % 2)] += s->header_llrs[bit];
        for (int bit = 0; as_ack && bit < VOICE_HEADER_BITS; bit++)
            sums[bit] += s->ack_llrs[bit];
        count++;
    }
    return count;
}

static header_result try_as_ack(voice_run *run)
{
    float sums[VOICE_HEADER_BITS];
    if (!sum_header(run, INT_MIN, true, sums) || voice_header_decode(sums, &run->header) != HEADER_READ ||
        !run->header.is_ack || run->header.last >= VOICE_MELODY)
        return HEADER_UNREAD;
    run->first_index = run->first_note;
    return HEADER_READ;
}

static header_result try_as_item(voice_run *run, int from)
{
    float sums[VOICE_HEADER_BITS];
    if (sum_header(run, from, false, sums) < LEAST_FOR_HEADER)
        return HEADER_UNREAD;
    const header_result result = voice_header_decode(sums, &run->header);
    return result == HEADER_READ && !find_index(run) ? HEADER_UNREAD : result;
}

static int latest_number(const voice_run *run)
{
    int latest = 0;
    for (const run_syllable *s = run->ring; s < run->ring + RUN_SYLLABLES; s++)
        if (s->present)
            latest = max_int(latest, s->number);
    return latest;
}

void run_try_header(voice_run *run)
{
    if (run->header_result != HEADER_UNREAD)
        return;
    header_result result = run->found < VOICE_MELODY ? try_as_ack(run) : HEADER_UNREAD;
    if (result == HEADER_UNREAD)
        result = try_as_item(run, INT_MIN);
    for (int window = SHORTEST_WINDOW; result == HEADER_UNREAD && window < min_int(run->found, RUN_SYLLABLES);
         window *= 2)
        result = try_as_item(run, latest_number(run) + 1 - window);
    run->header_result = result;
    if (result == HEADER_READ)
        voice_header_encode(&run->header, run->header_bits);
}

void run_end_part(voice_run *run, int number)
{
    run->part_start = number;
    run->header_result = HEADER_UNREAD;
}

run_syllable *run_next_to_give(voice_run *run)
{
    run_syllable *earliest = NULL;
    for (int i = 0; run->header_result == HEADER_READ && i < RUN_SYLLABLES; i++) {
        run_syllable *s = &run->ring[i];
        if (is_of_part(run, s) && !s->given && (!earliest || s->number < earliest->number))
            earliest = s;
    }
    return earliest;
}

run_syllable *run_next_to_improve(voice_run *run)
{
    run_syllable *poorest = NULL;
    for (int i = 0; i < RUN_SYLLABLES; i++) {
        run_syllable *s = &run->ring[i];
        const bool has_aged = (float)run->found >= GROWTH_TO_READ_AGAIN * (float)s->neighbours + 2;
        if (is_of_part(run, s) && s->neighbours < SETTLED && has_aged &&
            (!poorest || s->neighbours < poorest->neighbours))
            poorest = s;
    }
    return poorest;
}
