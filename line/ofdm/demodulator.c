#include "line/ofdm/demodulator.h"

#include <stdlib.h>

#include "line/ofdm/decoder.h"

enum {
    KEEP = 4 * OFDM_RATE_HZ /* two of the longest frames */,
    MOST_SYNCS = 16,
    MOST_MISSES = 4,
    GRACE = 100
};

struct ofdm_demodulator {
    ofdm_sink sink;
    baseband *sound;
    cell_reader reader;
    ofdm_detector *search;
    int64_t position, searched;
    int count, chances; /* of syncs; left to the expected frame */
    frame_sync syncs[MOST_SYNCS], expected;
    double decoded_to; /* the end of the latest good frame */
    frame_decoder decoder;
};

/* A symbol is seen in several windows, and with a wrong time in those that hold little of it. */
static void on_detection(void *user, const frame_sync *s)
{
    ofdm_demodulator *d = user;
    for (frame_sync *old = d->syncs; old < d->syncs + d->count; old++)
        if (old->mode == s->mode && !old->symbols &&
            fabs(old->time - s->time) < 1.5 * ofdm_symbol_samples(s->mode)) {
            *old = s->strength > old->strength ? *s : *old;
            return;
        }
    if (d->count < MOST_SYNCS)
        d->syncs[d->count++] = *s;
}

static double end_of(const frame_sync *s, int symbols)
{
    return s->time + (ofdm_frame_samples(s->mode, symbols) - 2 * s->mode->guard) * s->clock;
}

/* Returns as the sink does. */
static int decode(ofdm_demodulator *d, frame_sync *s, bool seen)
{
    const bool found = frame_decode(&d->decoder, &d->reader, s);
    if (!d->decoder.layout.code || (!found && !seen))
        return -1;
    const double length = ofdm_frame_samples(s->mode, s->symbols) * s->clock;
    const ofdm_frame frame = {.mode = s->mode,
                              .bytes = found ? d->decoder.bytes : NULL,
                              .size = (size_t)d->decoder.layout.bytes,
                              .start_seconds = fmax(end_of(s, s->symbols) - length, 0) / OFDM_RATE_HZ,
                              .seconds = length / OFDM_RATE_HZ,
                              .quality_db = d->decoder.quality_db,
                              .figures = {.snr_db = d->decoder.snr_db,
                                          .shift_hz = s->offset_hz + OFDM_CENTRE_HZ * (s->clock - 1),
                                          .clock_ppm = 1e6 * (s->clock - 1)}};
    frame_show(&d->decoder, d->sink.scope);
    return d->sink.take(d->sink.user, &frame);
}

static void attempt(ofdm_demodulator *d, frame_sync s, bool seen)
{
    const double length = ofdm_frame_samples(s.mode, s.symbols) * s.clock;
    const int left = decode(d, &s, seen);
    if (left < 0)
        return;
    const double end = end_of(&s, s.symbols);
    frame_sync before = s;
    before.time -= length;
    if (seen && end - d->decoded_to > 1.5 * length)
        decode(d, &before, false);
    d->decoded_to = end;
    d->chances = min_int(left, MOST_MISSES);
    d->expected = s;
    d->expected.time += length;
    int kept = 0;
    for (int i = 0; i < d->count; i++)
        if (d->syncs[i].time > end - length / 2 || d->syncs[i].mode != s.mode)
            d->syncs[kept++] = d->syncs[i];
    d->count = kept;
}

static void work(ofdm_demodulator *d, double now)
{
    if (d->chances && end_of(&d->expected, d->expected.symbols) <= now) {
        const frame_sync due = d->expected;
        d->chances--;
        d->expected.time += ofdm_frame_samples(due.mode, due.symbols) * due.clock;
        attempt(d, due, false);
    }
    /* Detections wait a little longer, as the expected frame knows its frequency and clock better. */
    for (int i = 0; i < d->count; i++) {
        frame_sync *s = &d->syncs[i];
        if (end_of(s, s->symbols ? s->symbols : CELLS_OPENING_SYMBOLS - 1) + GRACE > now)
            continue;
        if (s->symbols || !cells_identify(&d->reader, s, &d->decoder.channel)) {
            const frame_sync ripe = *s;
            memmove(s, s + 1, (size_t)(--d->count - i) * sizeof *s);
            if (ripe.symbols)
                attempt(d, ripe, true);
        }
        i = -1;
    }
}

ofdm_demodulator *ofdm_demodulator_create(ofdm_sink sink, still_error *error)
{
    ofdm_demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->sink = sink;
    d->reader.sound = d->sound = baseband_create(
        &(baseband_design){
            .centre_hz = OFDM_CENTRE_HZ, .taps = HALF_BAND_TAPS, .kernel = half_band, .keep = KEEP},
        error);
    bool made = d->sound && (d->search = ofdm_detector_create(on_detection, d, error));
    for (int i = 0; made && i < OFDM_MODES; i++)
        made = (d->reader.transforms[i] = fft_create(ofdm_modes[i].size, false, error)) != NULL;
    if (made)
        return d;
    ofdm_demodulator_destroy(d);
    return NULL;
}

void ofdm_demodulate(ofdm_demodulator *d, int64_t position, const float *samples, int count)
{
    if (position != d->position) {
        d->count = d->chances = 0;
        d->searched = position;
    }
    d->position = position + count;
    baseband_write(d->sound, position, samples, count);
    const double now = baseband_now(d->sound);
    for (; (double)d->searched <= now; d->searched += 2)
        ofdm_detect(d->search, baseband_at(d->sound, (double)d->searched), d->searched);
    work(d, now);
}

void ofdm_demodulator_flush(ofdm_demodulator *d)
{
    work(d, INFINITY);
    d->chances = 0;
}

void ofdm_demodulator_destroy(ofdm_demodulator *d)
{
    if (!d)
        return;
    for (int i = 0; i < OFDM_MODES; i++)
        fft_destroy(d->reader.transforms[i]);
    layout_clear(&d->decoder.layout);
    ofdm_detector_destroy(d->search);
    baseband_destroy(d->sound);
    free(d);
}
