/* Opens a port, and puts a resampler and a level meter in front of one that carries sound. */
#include "host/port/port.h"

#include <soxr.h>
#include <stdlib.h>

#include "rx/listener.h"
#include "station/clipping.h"

enum { BLOCK = 8192 };

typedef struct {
    port port, *inner;
    soxr_t resampler; /* NULL if the rates agree */
    size_t held, used;
    bool ended;
    float block[BLOCK];
} adapter;

/* Also makes the samples safe for the resampler, in which one NaN would spoil thousands. */
static void meter(adapter *a, float *samples, size_t frames)
{
    const size_t count = frames * (size_t)a->port.channels;
    int32_t loudest = 0;
    for (size_t i = 0; i < count; i++) {
        /* The bits of a float's magnitude sort as the magnitude does, with NaN last, and integers vectorise.
         */
        enum { EIGHT = 0x41000000 };
        int32_t bits;
        memcpy(&bits, samples + i, sizeof bits);
        bits = (bits & INT32_MAX) > EIGHT ? 0 : bits;
        memcpy(samples + i, &bits, sizeof bits);
        loudest = max_int(loudest, bits & INT32_MAX);
    }
    float peak;
    memcpy(&peak, &loudest, sizeof peak);
    a->port.peak = fmaxf(a->port.peak, peak);
    a->port.clipped += peak > 0.99F ? clipped_samples(samples, frames, a->port.channels) : 0;
    a->port.frames += (int64_t)frames;
}

static bool start_resampler(adapter *a, bool sending, still_error *error)
{
    const port *p = a->inner;
    if (p->rate_hz < PORT_LEAST_RATE_HZ || p->rate_hz > PORT_MOST_RATE_HZ)
        return FAIL(error, "%s: its rate is %d Hz; sound must have from %d to %d", p->name, p->rate_hz,
                    PORT_LEAST_RATE_HZ, PORT_MOST_RATE_HZ);
    if (p->channels > PORT_MOST_CHANNELS)
        return FAIL(error, "%s: it has %d channels; the limit is %d", p->name, p->channels,
                    PORT_MOST_CHANNELS);
    const int line_hz = a->port.line_rate_hz;
    if (p->rate_hz == line_hz)
        return true;
    /* Flat to 3450 Hz of 4000 is enough, and a gentle edge keeps the delay short. */
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_16_BITQ, 0);
    quality.passband_end = 3450.0 / 4000;
    soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
    runtime.log2_min_dft_size = 8;
    soxr_error_t trouble = NULL;
    a->resampler = soxr_create(sending ? line_hz : p->rate_hz, sending ? p->rate_hz : line_hz,
                               (unsigned)p->channels, &trouble, NULL, &quality, &runtime);
    return !trouble || FAIL(error, "%s: %s", p->name, trouble);
}

static long read_inner(adapter *a, float *frames, size_t count, still_error *error)
{
    const long got = port_read(a->inner, frames, count, error);
    if (got > 0)
        meter(a, frames, (size_t)got);
    a->port.glitches = a->inner->glitches;
    if (got == PORT_ENDED)
        a->port.loss = a->inner->loss;
    if (a->inner->rate_hz == a->port.rate_hz)
        return got;
    soxr_delete(a->resampler);
    a->resampler = NULL;
    a->port.rate_hz = a->inner->rate_hz;
    return start_resampler(a, false, error) ? 0 : PORT_FAILED;
}

static long read_frames(port *p, void *items, size_t count, still_error *error)
{
    adapter *a = (adapter *)p;
    if (!a->resampler)
        return read_inner(a, items, count, error);
    const size_t channels = (size_t)p->channels;
    if (a->used == a->held && !a->ended) {
        const size_t wanted = count * (size_t)p->rate_hz / (size_t)p->line_rate_hz;
        const long got = read_inner(a, a->block, min_size(BLOCK / channels, wanted), error);
        if (got == PORT_FAILED || !a->resampler)
            return got;
        a->ended = got == PORT_ENDED;
        a->held = a->ended ? 0 : (size_t)got;
        a->used = 0;
    }
    size_t used = 0, made = 0;
    soxr_process(a->resampler, a->ended ? NULL : a->block + a->used * channels, a->held - a->used, &used,
                 items, count, &made);
    a->used += used;
    return a->ended && !made ? PORT_ENDED : (long)made;
}

/* With no samples, empties the resampler. */
static bool resample_out(adapter *a, const float *samples, size_t count, still_error *error)
{
    size_t used = 0, made = 0;
    do {
        soxr_process(a->resampler, samples, count, &used, a->block, BLOCK, &made);
        if (!port_write(a->inner, a->block, made, error))
            return false;
        samples = samples ? samples + used : NULL;
        count -= used;
    } while (count || made == BLOCK);
    return true;
}

static bool write_frames(port *p, const void *items, size_t count, still_error *error)
{
    adapter *a = (adapter *)p;
    const bool done =
        a->resampler ? resample_out(a, items, count, error) : port_write(a->inner, items, count, error);
    p->glitches = a->inner->glitches;
    p->reader_left = a->inner->reader_left;
    p->queued_s = a->inner->queued_s;
    return done;
}

static bool close_adapter(port *p, bool finish, still_error *error)
{
    adapter *a = (adapter *)p;
    const bool flushed = !finish || !a->resampler || !a->inner->write || resample_out(a, NULL, 0, error);
    const bool closed = port_close(a->inner, finish && flushed, error);
    soxr_delete(a->resampler);
    free(a);
    return flushed && closed;
}

port *port_open(const port_request *request, still_error *error)
{
    static port *(*const openers[])(const port_request *, still_error *) = {[PORT_FILE] = port_open_file,
                                                                            [PORT_CARD] = port_open_card,
                                                                            [PORT_SERIAL] = port_open_serial,
                                                                            [PORT_SIP] = port_open_sip};
    port *inner = openers[request->kind](request, error);
    if (inner && inner->baud)
        return inner;
    adapter *a = inner ? allocate(1, sizeof *a, error) : NULL;
    if (a) {
        a->inner = inner;
        a->port = *inner;
        a->port.line_rate_hz = request->line_rate_hz ? request->line_rate_hz : rx_rate_for(inner->rate_hz);
        a->port.read = read_frames;
        a->port.write = write_frames;
        a->port.close = close_adapter;
        if (start_resampler(a, request->sending, error))
            return &a->port;
    }
    port_close(inner, false, NULL);
    free(a);
    return NULL;
}
