#include "line/any/demodulator.h"

#include <stdlib.h>

#include "line/any/lock.h"
#include "line/any/search.h"

enum { KEEP = ACQUISITION_BURSTS * ANY_PERIOD, UPPER_KEEP = 8 * ANY_PERIOD };
#define MOST_CUT_OFF 0.6 /* of a last burst that is still tried */
enum { UPPER_SHIFT_HZ = ANY_UPPER_BINS * ANY_RATE_HZ / ANY_BODY };

typedef struct {
    baseband *sound;
    int keep;
    burst_reader reader;
    any_lock lock;
    double taken_to; /* No burst that starts before this is read again. */
} band;

typedef struct {
    const waveform *waveform;
    burst_sink sink;
    band lower, upper;
    any_detector *detector;
    tap_transforms transforms;
    int64_t position, detected_to;
    any_search search;
    burst_reading reading;
    soft_burst burst;
} demodulator;

static double earliest_time(const demodulator *d, const band *b)
{
    return fmax(b->taken_to, (double)(d->position - b->keep));
}

static void on_detection(demodulator *d, const any_detection *found)
{
    if (found->time < d->lower.taken_to || lock_holds(&d->lower.lock, found))
        return;
    if (search_is_sure_of(found))
        d->sink.sensed(d->sink.user, d->waveform, SIGN_UNREAD);
    search_take_detection(&d->search, found, &d->lower.reader, &d->reading);
}

/* False if the band has no burst that is due. */
static bool step_lock(demodulator *d, band *b, double now)
{
    if (b->lock.state == LOCK_IDLE || tracker_due(&b->lock.tracker) > now)
        return false;
    const double taken_at =
        lock_step(&b->lock, &b->reader, &d->reading, &d->burst, earliest_time(d, b), &d->sink);
    if (!isnan(taken_at))
        b->taken_to = taken_at + ANY_SOUNDING - TRACKER_REACH;
    return true;
}

static void start_locks(demodulator *d, const part_header *header, int index)
{
    any_tracker found = d->search.now.tracker;
    lock_start(&d->lower.lock, d->waveform, &found, header, index);
    d->upper.lock.state = LOCK_IDLE;
    if (header->version < d->waveform->upper_band->first_version || header->is_ack ||
        header->role == PART_ONE_WAY)
        return;
    /* What the upper band crosses is no radio, so its offset is that of the clock. */
    found.offset_hz *= (double)(ANY_CENTRE_HZ + UPPER_SHIFT_HZ) / ANY_CENTRE_HZ;
    lock_start(&d->upper.lock, d->waveform->upper_band, &found, header, index);
}

static bool step_search(demodulator *d, double now)
{
    if (d->search.now.state == SEARCH_IDLE || tracker_due(&d->search.now.tracker) > now)
        return false;
    part_header header;
    int index;
    switch (search_step(&d->search, &d->lower.reader, &d->reading, earliest_time(d, &d->lower), &header,
                        &index)) {
    case SEARCH_FOUND_HEADER:
        start_locks(d, &header, index);
        break;
    case SEARCH_FOUND_NEWER:
        d->sink.sensed(d->sink.user, d->waveform, SIGN_NEWER);
        break;
    case SEARCH_SENSED_SOUND:
        d->sink.sensed(d->sink.user, d->waveform, SIGN_UNREAD);
        break;
    case SEARCH_FOUND_NOTHING:
        break;
    }
    return true;
}

/* False if there was nothing to do. The upper band only adds to an item that the lower one has begun, so it
 * waits until that has caught up. */
static bool work(demodulator *d, double now)
{
    const bool has_read = step_lock(d, &d->lower, now) || step_lock(d, &d->upper, now);
    return step_search(d, now) || has_read;
}

static bool open_band(demodulator *d, band *b, baseband_design design, still_error *error)
{
    b->sound = baseband_create(&design, error);
    b->keep = design.keep;
    b->reader = (burst_reader){.sound = b->sound, .transforms = d->transforms};
    b->taken_to = -ANY_SOUNDING / 2.0;
    return b->sound != NULL;
}

static void destroy(void *state)
{
    demodulator *d = state;
    fft_destroy(d->transforms.forward);
    fft_destroy(d->transforms.inverse);
    any_detector_destroy(d->detector);
    baseband_destroy(d->lower.sound);
    baseband_destroy(d->upper.sound);
    free(d);
}

static void *create(const waveform *w, burst_sink sink, still_error *error)
{
    demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->waveform = w;
    d->sink = sink;
    d->detector = any_detector_create(error);
    d->transforms.forward = fft_create(TAPS, false, error);
    d->transforms.inverse = fft_create(TAPS, true, error);
    const baseband_design lower = {
        .centre_hz = ANY_CENTRE_HZ, .taps = HALF_BAND_TAPS, .kernel = half_band, .keep = KEEP};
    baseband_design upper = lower;
    upper.centre_hz += UPPER_SHIFT_HZ;
    upper.keep = UPPER_KEEP;
    upper.is_wideband = true;
    if (d->detector && d->transforms.forward && d->transforms.inverse &&
        open_band(d, &d->lower, lower, error) && open_band(d, &d->upper, upper, error))
        return d;
    destroy(d);
    return NULL;
}

static void hear(void *state, const burst_input *sound)
{
    demodulator *d = state;
    const int64_t position = sound->position;
    baseband_write(d->upper.sound, WIDE_SAMPLES_A_NARROW * position, sound->wide,
                   WIDE_SAMPLES_A_NARROW * sound->count);
    if (position != d->position) {
        d->search.now.state = SEARCH_IDLE;
        d->lower.lock.state = d->upper.lock.state = LOCK_IDLE;
        d->detected_to = position;
    }
    d->position = position + sound->count;
    baseband_write(d->lower.sound, position, sound->narrow, sound->count);
    const double now = baseband_now(d->lower.sound);
    any_detection found;
    for (; (double)d->detected_to <= now; d->detected_to += 2)
        if (any_detect(d->detector, baseband_at(d->lower.sound, (double)d->detected_to), d->detected_to,
                       &found))
            on_detection(d, &found);
    work(d, now);
}

static void flush(void *state)
{
    demodulator *d = state;
    while (work(d, baseband_now(d->lower.sound) + MOST_CUT_OFF * ANY_SOUNDING))
        continue;
}

const burst_demodulator any_demodulator = {
    .create = create, .hear = hear, .flush = flush, .destroy = destroy};
