#include "line/spoken/demodulator.h"

#include <stdlib.h>

#include "codec/fec/raptor_decoder.h"
#include "line/qam.h"
#include "line/spoken/finder.h"
#include "line/spoken/run.h"

enum { KEPT_SAMPLES = FINDER_LAG + READER_SAMPLES_BEFORE + 4 * FINDER_HOP };
/* These are in syllables: */
enum {
    MOST_MISSED = 8, /* in a row, after which a sighting begins a new run */
    PATH_MEMORY = 16,
    TRIAL_PATH_SYLLABLES = 5,
};
/* A sighting needs the first score where a syllable is due, and the second elsewhere. Nearly all syllables
 * score over 0, on every path that was tried. */
#define DUE_SCORE (-2.5F)
#define UNEXPECTED_SCORE (-0.5F)
#define MOST_LATE 240.0 /* in samples. A jitter buffer adds or drops up to 20 ms at a time. */
/* A syllable within this many samples of its time is taken to be on the beat, and moves that by a share. */
#define MOST_WOBBLE 40.0
#define WOBBLE_SHARE 0.5

/* The reader is too sure on a path that is unlike those that it has learnt from. So its LLRs are scaled, by
 * whichever of these gives the known bits the most evidence. The first has a lead to start with, in nats. */
static const float scales[] = {0.9F, 0.3F, 0.45F, 0.6F, 0.75F, 1.05F, 1.2F};
#define FIRST_SCALE_LEAD 1.5F
#define SCALE_MEMORY 0.97F /* from one syllable to the next */

typedef struct {
    const waveform *waveform;
    burst_sink sink;
    int64_t position;
    history sound;
    float room[2 * KEPT_SAMPLES];
    feature_meter meter;
    spoken_finder finder;
    network *reader;

    /* These are of the run: */
    int found;      /* syllables, counted up to 2; 0 if there is no run */
    int64_t number; /* of the latest */
    double start;   /* of that, in samples */
    float score;
    spoken_path path;
    int path_syllables; /* of which it is the mean */
    float scale_evidence[COUNT(scales)];
    spoken_run run;
    soft_burst heard;
} demodulator;

static float learn_scale(demodulator *d, const spoken_syllable *s)
{
    int best = 0;
    for (int i = 0; i < COUNT(scales); i++) {
        d->scale_evidence[i] =
            SCALE_MEMORY * d->scale_evidence[i] + spoken_run_evidence(&d->run, s, scales[i]);
        best = d->scale_evidence[i] > d->scale_evidence[best] ? i : best;
    }
    return scales[best];
}

/* The level that a cell of two bits is expected to have. */
static float soft_level(const float *llrs)
{
    return QAM16_LEVEL * tanhf(llrs[0] / 2) * (2 + tanhf(llrs[1] / 2));
}

/* Each point is two ripples. */
static void show_cells(const demodulator *d, const spoken_syllable *s)
{
    float by_place[SPOKEN_BITS];
    for (int slot = 0; slot < SPOKEN_BITS; slot++)
        by_place[spoken_place_of(slot)] = s->llrs[slot];
    for (int step = 0; step < SPOKEN_STEPS; step++)
        for (int cell = 0; cell + 1 < SPOKEN_RIPPLES; cell += 2) {
            const float *llrs = by_place + step * SPOKEN_STEP_BITS + 2 * cell;
            scope_add(d->sink.scope, cplx_of(soft_level(llrs), soft_level(llrs + 2)));
        }
}

/* The SNR is that of a line of plain noise on which a cell would carry as much. */
static void give(void *user, const spoken_syllable *s, uint32_t index)
{
    demodulator *d = user;
    soft_burst *out = &d->heard;
    *out = (soft_burst){.waveform = d->waveform, .header = &d->run.header, .index = index};
    out->start_seconds = fmax(s->start, 0) / NARROWBAND_HZ;
    out->end_seconds = out->start_seconds + (double)SPOKEN_SOUNDING / NARROWBAND_HZ;
    out->rows = out->header->is_ack ? 0 : SPOKEN_ROWS;
    const float scale = learn_scale(d, s);
    uint8_t scrambler[SPOKEN_BITS];
    spoken_scrambler(index, scrambler);
    for (int n = 0; n < out->rows * RAPTOR_LANES; n++) {
        const int slot = SPOKEN_FIRST_ROW_SLOT + n;
        const float llr = scale * bit_sign(scrambler[slot], 0) * s->llrs[slot];
        out->llrs[n / RAPTOR_LANES][n % RAPTOR_LANES] = (int8_t)lrintf(LLR_STEPS * llr);
        out->information += llr_information(llr);
    }
    const double cell_bits = 2.0 * out->information / (SPOKEN_ROWS * RAPTOR_LANES);
    out->figures.snr_db = power_to_db(exp2(2 * cell_bits) - 1);
    show_cells(d, s);
    d->sink.take(d->sink.user, out);
}

static void learn_path(demodulator *d, const spoken_syllable *s)
{
    const bool is_broken = spoken_is_broken(&s->measured);
    if (!is_broken || !d->path_syllables)
        spoken_follow_path(&d->path, &s->measured, 1 / (float)(d->path_syllables + 1));
    if (!is_broken)
        d->path_syllables = min_int(d->path_syllables + 1, PATH_MEMORY - 1);
}

/* Takes the path from the syllables that wait, from that one on, and reads them by it. */
static void read_afresh(demodulator *d, int first)
{
    spoken_syllable *syllables = d->run.syllables;
    d->path_syllables = 0;
    for (int i = first; i < d->run.waiting; i++)
        learn_path(d, &syllables[i]);
    for (int i = first; i < d->run.waiting; i++)
        spoken_read(d->reader, &syllables[i].measured, &d->path, syllables[i].llrs);
}

/* Any sound may have been sighted before a part, and would spoil what is known of the path. So that is taken
 * from the latest few syllables until the header tells which are of the part. */
static void look_for_part(demodulator *d)
{
    spoken_run *run = &d->run;
    read_afresh(d, max_int(run->waiting - TRIAL_PATH_SYLLABLES, 0));
    spoken_run_search(run);
    if (run->state == RUN_IN_PART)
        read_afresh(d, min_int(spoken_run_first_of_part(run), max_int(run->waiting - 2, 0)));
}

static void read_syllable(demodulator *d, const float *start)
{
    spoken_run *run = &d->run;
    spoken_syllable *s = spoken_run_add(run);
    s->number = d->number;
    s->start = d->start;
    spoken_measure(&d->meter, start, &s->measured);
    d->found = min_int(d->found + 1, 2);
    if (run->state == RUN_IN_PART) {
        learn_path(d, s);
        spoken_read(d->reader, &s->measured, &d->path, s->llrs);
    } else {
        look_for_part(d);
    }
    spoken_run_give(run, give, d);
    if (run->state == RUN_NUMBERED || run->state == RUN_NEWER)
        d->sink.sensed(d->sink.user, d->waveform, run->state == RUN_NEWER ? SIGN_NEWER : SIGN_UNREAD);
}

static void begin_run(demodulator *d)
{
    d->found = 0;
    memset(d->scale_evidence, 0, sizeof d->scale_evidence);
    d->scale_evidence[0] = FIRST_SCALE_LEAD;
    spoken_run_restart(&d->run);
}

/* False if the sighting is passed over. Off the beat, it counts once a syllable has been missed, as after a
 * stall. It also takes the place of a poorer sighting that has had no sequel. */
static bool place_sighting(demodulator *d, double start, float score)
{
    const int64_t periods = llround((start - d->start) / SPOKEN_PERIOD);
    const double late = start - d->start - (double)periods * SPOKEN_PERIOD;
    const bool has_run = d->found && periods <= MOST_MISSED + 1;
    const bool is_due = has_run && periods > 0 && fabs(late) < MOST_LATE;
    if (score < (is_due ? DUE_SCORE : UNEXPECTED_SCORE))
        return false;
    const bool has_missed = start > d->start + SPOKEN_PERIOD + MOST_LATE;
    if (!has_run || (!is_due && d->found == 1 && (has_missed || score > d->score)))
        begin_run(d);
    else if (!is_due && !has_missed)
        return false;
    d->number += periods;
    d->start = d->found && fabs(late) < MOST_WOBBLE ? start - (1 - WOBBLE_SHARE) * late : start;
    d->score = score;
    return true;
}

static void take_sample(demodulator *d, float sample)
{
    const float *end = history_push(&d->sound, sample) + KEPT_SAMPLES;
    if (++d->position % FINDER_HOP)
        return;
    const features hop = features_at(&d->meter, end - FEATURE_WINDOW / 2);
    spoken_sighting seen;
    if (spoken_finder_take(&d->finder, &hop, &seen) &&
        place_sighting(d, (double)d->position - seen.samples_ago, seen.score))
        read_syllable(d, end - llround((double)d->position - d->start));
}

static void hear(void *state, const burst_input *sound)
{
    demodulator *d = state;
    if (sound->position != d->position) {
        memset(d->room, 0, sizeof d->room);
        d->position = sound->position;
        d->found = 0;
    }
    for (int i = 0; i < sound->count; i++)
        take_sample(d, sound->narrow[i]);
}

/* The finder needs the rest after the last syllable. */
static void flush(void *state)
{
    for (int i = SPOKEN_SOUNDING - SPOKEN_STEP; i < FINDER_LAG + FINDER_HOP; i++)
        take_sample(state, 0);
}

static void destroy(void *state)
{
    demodulator *d = state;
    feature_meter_close(&d->meter);
    network_destroy(d->finder.network);
    network_destroy(d->reader);
    free(d);
}

static void *create(const waveform *w, burst_sink sink, still_error *error)
{
    demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->waveform = w;
    d->sink = sink;
    d->sound = (history){.samples = d->room, .length = KEPT_SAMPLES};
    d->finder.network = network_create(&spoken_finder_network, error);
    d->reader = network_create(&spoken_reader_network, error);
    spoken_run_open(&d->run);
    if (d->finder.network && d->reader && feature_meter_open(&d->meter, error))
        return d;
    destroy(d);
    return NULL;
}

const burst_demodulator spoken_demodulator = {
    .create = create, .hear = hear, .flush = flush, .destroy = destroy};
