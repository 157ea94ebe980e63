#include "line/any/demodulator.h"

#include <stdlib.h>

#include "codec/fec/raptor_decoder.h"
#include "line/any/acquisition.h"
#include "line/any/demapper.h"

enum {
    KEEP = ACQUISITION_BURSTS * ANY_PERIOD,
    /* In bursts: */
    LOOK_BACK = 4,       /* before a detection, which is about as far as the detector's sum reaches */
    SEARCH_PATIENCE = 4, /* with neither a detection nor an index, before a search is given up */
    BACKWARD_PATIENCE = 12,
    FORWARD_PATIENCE = 16, /* after which the detector has to find the sound again */
    STALE = 2,             /* missed in a row, after which the detector is believed more than the tracker */
};
/* In standard deviations of noise. Where it is due, a burst with the least SNR that is of any use matches by
 * about 5. */
#define LEAST_MATCH 2.0F
#define WEAK_MATCH 3.5F     /* which is also the least after a burst that was missed */
#define HEADER_SHARE 0.55F  /* about halfway from none to the sqrt(96 / 122) that it should have */
#define STRAYED_HZ 0.5      /* between the detector and the search, which is more than a burst bears */
#define SURE_STRENGTH 18.0F /* of a detection: noise gives it once in some hours */
#define SURE_SCORE 20.0F    /* of an index, which is rarer still */
#define SUREST_LLR 9.0F     /* so that no one bit can lead the decoder astray */
#define MOST_CUT_OFF 0.6    /* of a last burst that is still tried */

typedef struct {
    bool active;
    any_tracker tracker;
    int direction, number;           /* bursts count from the detection at which the tracker started */
    double started_at, supported_at; /* the second is the latest sign that there is a sound */
    float strength, recent_match, top_score;
    double offset_sum_hz, strength_sum; /* of the detections, weighted by their strength */
} search;

typedef struct {
    bool active;
    any_tracker tracker, earliest;
    any_header header;
    uint8_t header_bits[CONVOLUTIONAL_BITS];
    int direction, index, earliest_index, misses;
} lock;

struct any_demodulator {
    any_sink sink;
    baseband *sound;
    any_detector *detector;
    burst_reader reader;
    int64_t position, detected_to;
    double taken_to; /* no burst that starts before this is read again */
    search search;
    lock lock;
    any_acquisition acquisition;
    burst_reading reading;
    any_burst burst;
};

static bool can_go_back(const any_demodulator *d, const any_tracker *t)
{
    return t->time - ANY_PERIOD > fmax(d->taken_to, (double)(d->position - KEEP));
}

static void start_tracking(any_demodulator *d, double time)
{
    search *s = &d->search;
    s->tracker = (any_tracker){time, s->offset_sum_hz / s->strength_sum, .offset_given = true};
    s->direction = -1;
    s->number = 0;
    s->recent_match = 2 * WEAK_MATCH;
    acquisition_cells(&d->reading.cells);
    tracker_align(&s->tracker, &d->reader, LOOK_BACK, &d->reading.cells);
}

/* On a weak path the search's tracker may have started with a wrong time or offset, or have lost a slip. It
 * then starts again from a later detection, and what has been heard stays. */
static void on_detection(any_demodulator *d, const any_detection *found)
{
    search *s = &d->search;
    if (found->time < d->taken_to ||
        (d->lock.active && d->lock.misses < STALE && tracker_follows(&d->lock.tracker, found)))
        return;
    if (found->strength > SURE_STRENGTH)
        d->sink.sensed(d->sink.user);
    const bool same = s->active && tracker_follows(&s->tracker, found);
    if (!same) {
        const bool stale = found->time > s->supported_at + STALE * ANY_PERIOD;
        if (s->active && (acquisition_has_index(&d->acquisition) ? found->strength < SURE_STRENGTH
                                                                 : !stale && found->strength < s->strength))
            return;
        *s = (search){true};
        acquisition_reset(&d->acquisition, found->time);
    }
    s->supported_at = found->time;
    s->strength = found->strength;
    s->strength_sum += found->strength;
    s->offset_sum_hz += found->strength * found->offset_hz;
    if (!same ||
        (s->number > STALE && (s->recent_match < WEAK_MATCH ||
                               fabs(s->offset_sum_hz / s->strength_sum - s->tracker.offset_hz) > STRAYED_HZ)))
        start_tracking(d, found->time);
}

static void start_lock(any_demodulator *d, const any_header *header, int index)
{
    lock *l = &d->lock;
    const any_tracker *found = &d->search.tracker;
    const any_tracker fresh = {found->time, found->offset_hz, .clock_error = found->clock_error};
    *l = (lock){true, fresh, fresh, *header};
    l->direction = -1;
    l->index = l->earliest_index = index;
    any_header_encode(header, l->header_bits);
    d->search.active = false;
}

static void step_search(any_demodulator *d)
{
    search *s = &d->search;
    any_header header;
    int index;
    acquisition_cells(&d->reading.cells);
    tracker_read(&s->tracker, &d->reader, &d->reading);
    const float match = reading_match(&d->reading, NULL);
    s->recent_match = (s->recent_match + match) / 2;
    if (match > LEAST_MATCH) {
        tracker_accept(&s->tracker, &d->reading);
        if (acquisition_add(&d->acquisition, &d->reading, match, &header, &index)) {
            start_lock(d, &header, index);
            return;
        }
    }
    const bool has_index = acquisition_has_index(&d->acquisition);
    if (has_index && d->acquisition.best_score > s->top_score) {
        s->top_score = d->acquisition.best_score;
        s->supported_at = fmax(s->supported_at, s->tracker.time);
        if (s->top_score > SURE_SCORE)
            d->sink.sensed(d->sink.user);
    }
    if (s->number == 0)
        s->started_at = s->tracker.time;
    if (s->direction < 0 && (s->number == -LOOK_BACK || !can_go_back(d, &s->tracker))) {
        s->tracker.time = s->started_at;
        s->tracker.accepted = false;
        s->number = 0;
        s->direction = 1;
    }
    tracker_step(&s->tracker, s->direction);
    s->number += s->direction;
    s->active =
        s->tracker.time < s->supported_at + (has_index ? FORWARD_PATIENCE : SEARCH_PATIENCE) * ANY_PERIOD;
}

/* 1 less the entropy of a bit with this LLR. */
static float information_of(float llr)
{
    const float odds = expf(-fabsf(llr));
    return 1 - log2f(1 + odds) - fabsf(llr) * odds / (1 + odds) / (float)M_LN2;
}

static void demap_payload(any_demodulator *d, const any_layout *layout, int bits)
{
    const burst_reading *r = &d->reading;
    any_burst *b = &d->burst;
    float llrs[ANY_MOST_BITS];
    for (int n = 0; n < ANY_DATA_CELLS; n++) {
        const int cell = layout->data[n];
        const cplx matched = matched_at(&r->cells, &r->estimate, cell);
        const float snr = snr_at(&r->estimate, cell);
        demap_llrs(matched, snr, bits, llrs + n * bits);
        for (int i = 0; i < bits; i++) {
            float *llr = &llrs[n * bits + i];
            *llr = clampf(*llr, -SUREST_LLR, SUREST_LLR) * any_sign(layout->scrambler[cell], i);
            b->information += information_of(*llr);
        }
        if (n % (ANY_DATA_CELLS / SCOPE_POINTS) == 0)
            scope_add(d->sink.scope, matched / (snr + 1));
    }
    b->rows = bits * ANY_DATA_CELLS / RAPTOR_LANES;
    for (int row = 0; row < b->rows; row++)
        for (int lane = 0; lane < RAPTOR_LANES; lane++)
            b->llrs[row][lane] = (int8_t)lrintf(LLR_STEPS * llrs[any_bit_place(row, lane, bits)]);
    for (int slot = 0; slot < 2 * ANY_PREVIEW_CELLS; slot++) {
        const int cell = layout->preview[slot / 2];
        const cplx matched = matched_at(&r->cells, &r->estimate, cell);
        b->preview[slot] = (slot % 2 ? cimagf(matched) : crealf(matched)) / QPSK_LEVEL *
                           any_sign(layout->scrambler[cell], slot % 2);
        b->preview_weights[slot] = snr_at(&r->estimate, cell);
    }
}

/* The SNR is that of a flat line with the same capacity for each cell. */
static line_figures figures_of(const any_tracker *t, const channel_estimate *e)
{
    float nats = 0;
    for (int cell = 0; cell < ANY_CELLS; cell++)
        nats += logf(1 + snr_at(e, cell)) / ANY_CELLS;
    return (line_figures){power_to_db(expm1f(nats)), t->offset_hz + ANY_CENTRE_HZ * t->clock_error,
                          1e6 * t->clock_error};
}

/* The sync cells are those of every sound, and the index cells those of any sound at the same place. So the
 * header has to bear its share of the match. */
static bool is_expected(const any_demodulator *d)
{
    cplx shared[ANY_CELLS];
    any_sync_cells(shared);
    const float match = reading_match(&d->reading, shared);
    for (int number = 0; number < ANY_RUNS; number++)
        shared[any_index_cell(number)] = 1;
    return match > (d->lock.misses ? WEAK_MATCH : LEAST_MATCH) &&
           reading_match(&d->reading, shared) > HEADER_SHARE * match;
}

static bool read_locked(any_demodulator *d)
{
    lock *l = &d->lock;
    any_burst *b = &d->burst;
    any_layout layout;
    *b = (any_burst){&l->header, l->index, fmax(l->tracker.time - ANY_GUARD, 0) / ANY_RATE_HZ};
    const bool wanted = !any_is_ack(l->index) && d->sink.wants(d->sink.user, b);
    const int bits = any_cell_bits(l->header.length, l->index);
    any_layout_for(l->index, &layout);
    any_known_cells(&layout, l->header_bits, d->reading.cells.pilots);
    memset(d->reading.cells.bits, 0, sizeof d->reading.cells.bits);
    for (int n = 0; wanted && n < ANY_DATA_CELLS; n++)
        d->reading.cells.bits[layout.data[n]] = (uint8_t)bits;
    tracker_read(&l->tracker, &d->reader, &d->reading);
    if (!is_expected(d))
        return false;
    tracker_accept(&l->tracker, &d->reading);
    if (l->direction < 0)
        return true;
    b->figures = figures_of(&l->tracker, &d->reading.estimate);
    if (wanted)
        demap_payload(d, &layout, bits);
    d->taken_to = l->tracker.time + ANY_SOUNDING - TRACKER_REACH;
    d->sink.take(d->sink.user, b);
    return true;
}

static void step_lock(any_demodulator *d)
{
    lock *l = &d->lock;
    l->misses = l->index <= l->header.last && read_locked(d) ? 0 : l->misses + 1;
    if (l->direction < 0 && !l->misses) {
        l->earliest = l->tracker;
        l->earliest_index = l->index;
    }
    if (l->direction < 0 && (l->index <= (any_is_ack(l->header.last) ? ANY_FIRST_ACK : 0) ||
                             l->misses > BACKWARD_PATIENCE || !can_go_back(d, &l->tracker))) {
        l->tracker = l->earliest;
        l->index = l->earliest_index;
        l->tracker.direction = l->misses = 0;
        l->direction = 1;
        return;
    }
    tracker_step(&l->tracker, l->direction);
    l->index += l->direction;
    l->active = l->direction < 0 || (l->index <= l->header.last && l->misses <= FORWARD_PATIENCE);
}

/* False if there was nothing to do. */
static bool work(any_demodulator *d, double now)
{
    const bool locked = d->lock.active && tracker_due(&d->lock.tracker) <= now;
    if (locked)
        step_lock(d);
    const bool searching = d->search.active && tracker_due(&d->search.tracker) <= now;
    if (searching)
        step_search(d);
    return locked || searching;
}

any_demodulator *any_demodulator_create(any_sink sink, still_error *error)
{
    any_demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->sink = sink;
    d->taken_to = -ANY_SOUNDING / 2.0;
    d->reader.sound = d->sound =
        baseband_create(&(baseband_design){ANY_CENTRE_HZ, HALF_BAND_TAPS, half_band, KEEP}, error);
    if (d->sound && (d->detector = any_detector_create(error)) &&
        (d->reader.transforms.forward = fft_create(TAPS, false, error)) &&
        (d->reader.transforms.inverse = fft_create(TAPS, true, error)))
        return d;
    any_demodulator_destroy(d);
    return NULL;
}

void any_demodulate(any_demodulator *d, int64_t position, const float *samples, int count)
{
    if (position != d->position) {
        d->search.active = d->lock.active = false;
        d->detected_to = position;
    }
    d->position = position + count;
    baseband_write(d->sound, position, samples, count);
    const double now = baseband_now(d->sound);
    any_detection found;
    for (; (double)d->detected_to <= now; d->detected_to += 2)
        if (any_detect(d->detector, baseband_at(d->sound, (double)d->detected_to), d->detected_to, &found))
            on_detection(d, &found);
    work(d, now);
}

void any_demodulator_flush(any_demodulator *d)
{
    while (work(d, baseband_now(d->sound) + MOST_CUT_OFF * ANY_SOUNDING))
        continue;
}

void any_demodulator_destroy(any_demodulator *d)
{
    if (!d)
        return;
    fft_destroy(d->reader.transforms.forward);
    fft_destroy(d->reader.transforms.inverse);
    any_detector_destroy(d->detector);
    baseband_destroy(d->sound);
    free(d);
}
