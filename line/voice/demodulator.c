#include "line/voice/demodulator.h"

#include <limits.h>
#include <stdlib.h>

#include "codec/fec/raptor_decoder.h"
#include "line/voice/run.h"
#include "line/voice/sync_search.h"

/* These are in syllables: */
enum {
    MOST_BACK = 24,
    BACKWARD_PATIENCE = 3, /* missed in a row, after which the sound is taken to have begun */
    STALE = 2,             /* missed in a row, after which the detector is believed more than the run */
    CONFIRMED = 3, /* found, before which the same holds, as a run may have begun at a false sighting */
    FORWARD_PATIENCE = 12,
    HEADER_PATIENCE = 16, /* read with no header, after which the run may have locked on wrongly */
};
#define SUREST_LLR 9.0F      /* so that no one bit can lead the decoder astray */
#define EMPTY_ROW_BITS 0.12F /* Rows that hold less than this would cost the decoder more than they give. */
#define MOST_CUT_OFF 0.6     /* of a last syllable that is still tried */

typedef enum { IDLE, GOING_BACK, GOING_FORWARDS } run_state;

typedef struct {
    burst_sink sink;
    melody_detector *detector;
    int64_t position, detected_to;
    double given_to; /* No syllable before this time is read for a new run. */
    run_state state;
    int number, misses;    /* of the syllable that is to be read next; in a row */
    double time;           /* at which that one is due */
    double first_time;     /* of syllable 0 */
    int backward_patience; /* more where the sound is known to have begun earlier */
    bool is_wanted;
    soft_burst heard;
    voice_run run;
    voice_reader reader;
} demodulator;

/* A run that is off by a cycle in a syllable finds its sync cells, but reads nothing. Starting again loses
 * little, as it goes back over the same syllables. One that has read a header is not off, and on a poor path
 * may need most of its ring for the next. */
static bool is_fruitless(const demodulator *d)
{
    const bool has_had_header = d->run.part_start != INT_MIN;
    const int last_hope = has_had_header ? d->run.part_start + RUN_SYLLABLES : HEADER_PATIENCE;
    return d->state == GOING_FORWARDS && d->run.header_result == HEADER_UNREAD && d->number > last_hope;
}

static void on_sighting(demodulator *d, const melody_sighting *seen)
{
    const bool is_trusted = d->state == GOING_FORWARDS && !is_fruitless(d);
    const bool is_confirmed = d->run.found >= CONFIRMED || d->run.header_result != HEADER_UNREAD;
    const bool is_going_well = d->state == GOING_BACK || (is_trusted && is_confirmed && d->misses < STALE);
    frame_place place;
    if (is_going_well || seen->start + FRAME_PIVOT < d->given_to || !sync_search(&d->reader, seen, &place))
        return;
    const double periods_away = (place.time - d->time) / (VOICE_PERIOD * d->run.stretch);
    const int away = (int)lround(clamp(periods_away, -VOICE_MELODY, VOICE_MELODY));
    const bool is_same_run = is_trusted && fabs(periods_away - away) < 0.002 &&
                             run_note(&d->run, d->number + away) == seen->note && d->misses < 2 * STALE;
    if (is_same_run)
        return;
    const bool was_unread = d->state == GOING_FORWARDS && d->run.header_result == HEADER_UNREAD;
    d->backward_patience = was_unread ? FORWARD_PATIENCE : BACKWARD_PATIENCE;
    run_start(&d->run, &d->reader, seen->note, place);
    d->state = GOING_BACK;
    d->number = d->misses = 0;
    d->time = d->first_time = place.time;
    d->is_wanted = true;
}

static void demap_rows(const voice_reader *r, const voice_syllable *shape, int bits, const uint8_t *scrambler,
                       soft_burst *out)
{
    const int cells_a_row = RAPTOR_LANES / bits;
    float information = 0, best_surplus = 0;
    for (int row = 0; row < VOICE_DATA_CELLS / cells_a_row; row++) {
        for (int n = 0; n < cells_a_row; n++) {
            const int cell = shape->data[row * cells_a_row + n];
            float llrs[4];
            demap_llrs(voice_matched(&r->cells, &r->estimate, cell), voice_snr(&r->estimate, cell), bits,
                       llrs);
            for (int i = 0; i < bits; i++) {
                const float llr = clampf(llrs[i], -SUREST_LLR, SUREST_LLR) * bit_sign(scrambler[cell], i);
                out->llrs[row][n * bits + i] = (int8_t)lrintf(LLR_STEPS * llr);
                information += llr_information(llr);
            }
        }
        const float surplus = information - EMPTY_ROW_BITS * (float)(row + 1);
        if (row == 0 || surplus > best_surplus) {
            best_surplus = surplus;
            out->rows = row + 1;
            out->information = information;
        }
    }
}

static void demap_preview(const voice_reader *r, const voice_syllable *shape, const uint8_t *scrambler,
                          soft_burst *out)
{
    for (int slot = 0; slot < 2 * VOICE_PREVIEW_CELLS; slot++) {
        const int cell = shape->preview[slot / 2];
        const cplx matched = voice_matched(&r->cells, &r->estimate, cell);
        const float axis = slot % 2 ? cimagf(matched) : crealf(matched);
        out->preview[slot] = axis / QPSK_LEVEL * bit_sign(scrambler[cell], slot % 2);
        out->preview_weights[slot] = voice_snr(&r->estimate, cell);
    }
}

/* The SNR is that of a flat line with the same capacity for each cell of the core. */
static line_figures look_at_core(const demodulator *d)
{
    const voice_reader *r = &d->reader;
    float nats = 0;
    int count = 0;
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        if (voice_is_hum(cell) || voice_harmonic_of(cell) > VOICE_CORE_HARMONICS)
            continue;
        const float snr = voice_snr(&r->estimate, cell);
        nats += logf(1 + snr);
        count++;
        scope_add(d->sink.scope, voice_matched(&r->cells, &r->estimate, cell) / (snr + 1));
    }
    return (line_figures){
        .snr_db = power_to_db(expm1f(nats / (float)count)),
        .shift_hz = d->run.shift_hz,
        .clock_ppm = 1e6 * (d->run.stretch - 1),
    };
}

/* The reader has just read this syllable. */
static void give(demodulator *d, run_syllable *s)
{
    const voice_syllable *shape = reader_syllable(&d->reader, run_note(&d->run, s->number));
    const double start = s->place.time - FRAME_PIVOT * s->place.stretch;
    soft_burst *out = &d->heard;
    out->waveform = d->run.waveform;
    out->header = &d->run.header;
    out->index = (uint32_t)run_index(&d->run, s->number);
    out->again = s->given;
    out->start_seconds = fmax(start, 0) / VOICE_RATE_HZ;
    out->end_seconds = out->start_seconds + voice_note_seconds(shape->note) * s->place.stretch;
    out->figures = look_at_core(d);
    uint8_t scrambler[VOICE_CELLS];
    voice_scrambler(out->index, scrambler);
    demap_rows(&d->reader, shape, burst_cell_bits(out->waveform, out->header, out->index), scrambler, out);
    demap_preview(&d->reader, shape, scrambler, out);
    s->given = true;
    d->given_to = fmax(d->given_to, s->place.time + VOICE_PERIOD / 2.0);
    d->sink.take(d->sink.user, out);
    d->is_wanted = !out->header->is_ack && d->sink.wants(d->sink.user, out);
}

static void move_back(demodulator *d)
{
    const double earlier = d->time - VOICE_PERIOD * d->run.stretch;
    if (d->number > -MOST_BACK && d->misses < d->backward_patience && earlier > d->given_to) {
        d->number--;
        d->time = earlier;
        return;
    }
    d->state = GOING_FORWARDS;
    d->number = 1;
    d->misses = 0;
    d->time = d->first_time + VOICE_PERIOD * d->run.stretch;
}

static void move_forwards(demodulator *d)
{
    d->number++;
    d->time += VOICE_PERIOD * d->run.stretch;
    const bool has_ended =
        d->run.header_result == HEADER_READ && run_index(&d->run, d->number) > d->run.header.last;
    const bool goes_on = has_ended && part_may_be_followed(&d->run.header);
    if (goes_on)
        run_end_part(&d->run, d->number);
    if ((has_ended && !goes_on) || d->misses > FORWARD_PATIENCE)
        d->state = IDLE;
}

static void read_next(demodulator *d)
{
    run_syllable *s = run_read_new(&d->run, &d->reader, d->number, d->time);
    d->misses = s ? 0 : d->misses + 1;
    if (s) {
        d->time = s->place.time;
        if (d->run.header_result == HEADER_READ)
            give(d, s);
        else
            d->sink.sensed(d->sink.user, d->run.waveform,
                           d->run.header_result == HEADER_NEWER ? SIGN_NEWER : SIGN_UNREAD);
    }
    if (d->state == GOING_BACK)
        move_back(d);
    else
        move_forwards(d);
    if (d->state != GOING_BACK)
        run_try_header(&d->run);
}

static void read_again(demodulator *d, run_syllable *s)
{
    if (!run_read_again(&d->run, &d->reader, s))
        return;
    if (d->run.header_result == HEADER_READ)
        give(d, s);
    else if (!run_next_to_improve(&d->run))
        run_try_header(&d->run);
}

/* False if there was nothing to do. */
static bool work(demodulator *d, double now)
{
    run_syllable *s = run_next_to_give(&d->run);
    const frame_place next = {.time = d->time, .stretch = d->run.stretch};
    if (!s && d->state != IDLE && frame_due(next) <= now) {
        read_next(d);
        return true;
    }
    if (!s && d->is_wanted && d->state != GOING_BACK)
        s = run_next_to_improve(&d->run);
    if (s)
        read_again(d, s);
    return s != NULL;
}

static void destroy(void *state)
{
    demodulator *d = state;
    melody_detector_destroy(d->detector);
    reader_close(&d->reader);
    free(d);
}

static void *create(const waveform *w, burst_sink sink, still_error *error)
{
    demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->run.waveform = w;
    d->sink = sink;
    d->detector = melody_detector_create(error);
    if (d->detector && reader_open(&d->reader, error))
        return d;
    destroy(d);
    return NULL;
}

static void hear(void *state, const burst_input *sound)
{
    demodulator *d = state;
    const int64_t position = WIDE_SAMPLES_A_NARROW * sound->position;
    const int count = WIDE_SAMPLES_A_NARROW * sound->count;
    if (position != d->position) {
        run_start(&d->run, &d->reader, 0, (frame_place){.stretch = 1});
        d->state = IDLE;
        d->detected_to = position;
    }
    d->position = position + count;
    frame_source_write(d->reader.sound, position, sound->wide, count);
    while (d->detected_to + MELODY_HOP <= d->position) {
        d->detected_to += MELODY_HOP;
        melody_sighting seen;
        if (melody_detect(d->detector, frame_source_at(d->reader.sound, d->detected_to), d->detected_to,
                          &seen))
            on_sighting(d, &seen);
    }
    if (melody_is_hurried(d->detector))
        d->sink.sensed(d->sink.user, d->run.waveform, SIGN_HURRIED);
    work(d, (double)d->position);
}

static void flush(void *state)
{
    demodulator *d = state;
    while (work(d, (double)d->position + MOST_CUT_OFF * VOICE_PERIOD))
        continue;
}

const burst_demodulator voice_demodulator = {
    .create = create, .hear = hear, .flush = flush, .destroy = destroy};
