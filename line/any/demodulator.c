#include "line/any/demodulator.h"

#include <stdlib.h>

#include "line/any/lock.h"
#include "line/any/search.h"

enum { KEEP = ACQUISITION_BURSTS * ANY_PERIOD };
#define MOST_CUT_OFF 0.6 /* of a last burst that is still tried */

struct any_demodulator {
    any_sink sink;
    baseband *sound;
    any_detector *detector;
    burst_reader reader;
    int64_t position, detected_to;
    double taken_to; /* No burst that starts before this is read again. */
    any_search search;
    any_lock lock;
    burst_reading reading;
    any_burst burst;
};

static double earliest_time(const any_demodulator *d)
{
    return fmax(d->taken_to, (double)(d->position - KEEP));
}

static void on_detection(any_demodulator *d, const any_detection *found)
{
    if (found->time < d->taken_to || lock_holds(&d->lock, found))
        return;
    if (search_is_sure_of(found))
        d->sink.sensed(d->sink.user);
    search_take_detection(&d->search, found, &d->reader, &d->reading);
}

static void step_lock(any_demodulator *d)
{
    const double taken_at =
        lock_step(&d->lock, &d->reader, &d->reading, &d->burst, earliest_time(d), &d->sink);
    if (!isnan(taken_at))
        d->taken_to = taken_at + ANY_SOUNDING - TRACKER_REACH;
}

static void step_search(any_demodulator *d)
{
    any_header header;
    int index;
    switch (search_step(&d->search, &d->reader, &d->reading, earliest_time(d), &header, &index)) {
    case SEARCH_FOUND_HEADER:
        lock_start(&d->lock, &d->search.now.tracker, &header, index);
        break;
    case SEARCH_SENSED_SOUND:
        d->sink.sensed(d->sink.user);
        break;
    case SEARCH_FOUND_NOTHING:
        break;
    }
}

/* False if there was nothing to do. */
static bool work(any_demodulator *d, double now)
{
    const bool lock_is_due = d->lock.state != LOCK_IDLE && tracker_due(&d->lock.tracker) <= now;
    if (lock_is_due)
        step_lock(d);
    const bool search_is_due =
        d->search.now.state != SEARCH_IDLE && tracker_due(&d->search.now.tracker) <= now;
    if (search_is_due)
        step_search(d);
    return lock_is_due || search_is_due;
}

any_demodulator *any_demodulator_create(any_sink sink, still_error *error)
{
    any_demodulator *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->sink = sink;
    d->taken_to = -ANY_SOUNDING / 2.0;
    const baseband_design design = {
        .centre_hz = ANY_CENTRE_HZ, .taps = HALF_BAND_TAPS, .kernel = half_band, .keep = KEEP};
    d->sound = baseband_create(&design, error);
    d->detector = any_detector_create(error);
    d->reader.sound = d->sound;
    d->reader.transforms.forward = fft_create(TAPS, false, error);
    d->reader.transforms.inverse = fft_create(TAPS, true, error);
    if (d->sound && d->detector && d->reader.transforms.forward && d->reader.transforms.inverse)
        return d;
    any_demodulator_destroy(d);
    return NULL;
}

void any_demodulate(any_demodulator *d, int64_t position, const float *samples, int count)
{
    if (position != d->position) {
        d->search.now.state = SEARCH_IDLE;
        d->lock.state = LOCK_IDLE;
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
