#include "line/any/lock.h"

#include "codec/fec/raptor_decoder.h"
#include "line/qam.h"

enum { BACKWARD_PATIENCE = 12 }; /* bursts */
#define HEADER_SHARE 0.55F       /* about halfway from none to the sqrt(96 / 122) that it should have */
#define SUREST_LLR 9.0F          /* so that no one bit can lead the decoder astray */

void lock_start(any_lock *l, const waveform *band, const any_tracker *found, const part_header *header,
                int index)
{
    const any_tracker fresh = {
        .time = found->time, .offset_hz = found->offset_hz, .clock_error = found->clock_error};
    *l = (any_lock){
        .state = LOCK_GOING_BACK,
        .header = *header,
        .band = band,
        .tracker = fresh,
        .index = index,
        .earliest = fresh,
        .earliest_index = index,
    };
    part_header_encode(header, &l->coded);
}

bool lock_holds(const any_lock *l, const any_detection *found)
{
    return l->state != LOCK_IDLE && l->misses < TRACKER_STALE && tracker_follows(&l->tracker, found);
}

static void demap_payload(const burst_reading *r, const any_layout *layout, int bits, scope *shown,
                          soft_burst *b)
{
    float llrs[ANY_MOST_BITS];
    for (int n = 0; n < ANY_DATA_CELLS; n++) {
        const int cell = layout->data[n];
        const cplx matched = matched_at(&r->cells, &r->estimate, cell);
        const float snr = snr_at(&r->estimate, cell);
        demap_llrs(matched, snr, bits, llrs + n * bits);
        for (int i = 0; i < bits; i++) {
            float *llr = &llrs[n * bits + i];
            *llr = clampf(*llr, -SUREST_LLR, SUREST_LLR) * bit_sign(layout->scrambler[cell], i);
            b->information += llr_information(*llr);
        }
        if (n % (ANY_DATA_CELLS / SCOPE_POINTS) == 0)
            scope_add(shown, matched / (snr + 1));
    }
    b->rows = bits * ANY_DATA_CELLS / RAPTOR_LANES;
    for (int row = 0; row < b->rows; row++)
        for (int lane = 0; lane < RAPTOR_LANES; lane++)
            b->llrs[row][lane] = (int8_t)lrintf(LLR_STEPS * llrs[any_bit_place(row, lane, bits)]);
}

static void demap_preview(const burst_reading *r, const any_layout *layout, soft_burst *b)
{
    for (int slot = 0; slot < 2 * ANY_PREVIEW_CELLS; slot++) {
        const int cell = layout->preview[slot / 2];
        const cplx matched = matched_at(&r->cells, &r->estimate, cell);
        const float axis = slot % 2 ? cimagf(matched) : crealf(matched);
        b->preview[slot] = axis / QPSK_LEVEL * bit_sign(layout->scrambler[cell], slot % 2);
        b->preview_weights[slot] = snr_at(&r->estimate, cell);
    }
}

/* The SNR is that of a flat line with the same capacity for each cell. */
static line_figures figures_of(const any_tracker *t, const channel_estimate *e)
{
    float nats = 0;
    for (int cell = 0; cell < ANY_CELLS; cell++)
        nats += logf(1 + snr_at(e, cell)) / ANY_CELLS;
    return (line_figures){
        .snr_db = power_to_db(expm1f(nats)),
        .shift_hz = t->offset_hz + ANY_CENTRE_HZ * t->clock_error,
        .clock_ppm = 1e6 * t->clock_error,
    };
}

/* The sync cells are those of every sound, and the index cells those of any sound at the same place. So the
 * header has to bear its share of the match. */
static bool is_expected(const any_lock *l, const burst_reading *reading)
{
    cplx shared[ANY_CELLS];
    any_sync_cells(shared);
    const float match = reading_match(reading, shared);
    for (int number = 0; number < ANY_RUNS; number++)
        shared[any_index_cell(number)] = 1;
    const float least = l->misses ? TRACKER_WEAK_MATCH : TRACKER_LEAST_MATCH;
    return match > least && reading_match(reading, shared) > HEADER_SHARE * match;
}

/* False if the burst was missed. Going forwards, this also fills `b` in. */
static bool read_burst(any_lock *l, const burst_reader *reader, burst_reading *reading, soft_burst *b,
                       const burst_sink *sink)
{
    if (l->index > (int)l->header.last)
        return false;
    *b = (soft_burst){
        .waveform = l->band,
        .header = &l->header,
        .index = (uint32_t)l->index,
        .start_seconds = fmax(l->tracker.time - ANY_GUARD, 0) / ANY_RATE_HZ,
    };
    b->end_seconds = b->start_seconds + (double)ANY_SOUNDING / ANY_RATE_HZ;
    const bool wanted = !l->header.is_ack && sink->wants(sink->user, b);
    const int bits = burst_cell_bits(l->band, &l->header, b->index);
    any_layout layout;
    any_layout_for(l->index, &layout);
    any_known_cells(&layout, &l->coded, reading->cells.pilots);
    memset(reading->cells.bits, 0, sizeof reading->cells.bits);
    for (int n = 0; wanted && n < ANY_DATA_CELLS; n++)
        reading->cells.bits[layout.data[n]] = (uint8_t)bits;
    tracker_read(&l->tracker, reader, reading);
    if (!is_expected(l, reading))
        return false;
    tracker_accept(&l->tracker, reading);
    if (l->state == LOCK_GOING_BACK)
        return true;
    b->figures = figures_of(&l->tracker, &reading->estimate);
    if (wanted) {
        demap_payload(reading, &layout, bits, sink->scope, b);
        demap_preview(reading, &layout, b);
    }
    return true;
}

static void move_back(any_lock *l, double earliest)
{
    if (!l->misses) {
        l->earliest = l->tracker;
        l->earliest_index = l->index;
    }
    const int first_index = l->header.is_ack ? ANY_FIRST_ACK : 0;
    const bool can_go_further =
        l->index > first_index && l->misses <= BACKWARD_PATIENCE && l->tracker.time - ANY_PERIOD > earliest;
    if (can_go_further) {
        tracker_step(&l->tracker, -1);
        l->index--;
        return;
    }
    l->state = LOCK_GOING_FORWARDS;
    l->tracker = l->earliest;
    l->tracker.direction = 0;
    l->index = l->earliest_index;
    l->misses = 0;
}

static void move_forwards(any_lock *l)
{
    tracker_step(&l->tracker, 1);
    l->index++;
    if (l->index > (int)l->header.last || l->misses > TRACKER_PATIENCE)
        l->state = LOCK_IDLE;
}

double lock_step(any_lock *l, const burst_reader *reader, burst_reading *reading, soft_burst *burst,
                 double earliest, const burst_sink *sink)
{
    const bool found = read_burst(l, reader, reading, burst, sink);
    l->misses = found ? 0 : l->misses + 1;
    if (l->state == LOCK_GOING_BACK) {
        move_back(l, earliest);
        return NAN;
    }
    const double time = l->tracker.time;
    if (found)
        sink->take(sink->user, burst);
    move_forwards(l);
    return found ? time : NAN;
}
