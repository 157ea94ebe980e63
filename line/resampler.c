#include "line/resampler.h"

#define KAISER_BETA 7.0

void resampler_start(resampler *r, int from_hz, int to_hz)
{
    *r = (resampler){.from_hz = from_hz, .to_hz = to_hz};
    r->past = (history){.samples = r->store, .length = RESAMPLER_TAPS};
    /* Going up, every other sample is a zero, so the filter has twice the gain. */
    const double gain = to_hz > from_hz ? 1 : 0.5;
    for (int i = 0; i < RESAMPLER_TAPS; i++) {
        const double time = i + 1 - RESAMPLER_TAPS / 2.0;
        r->kernel[i] = (float)(gain * sinc(time / 2) * kaiser(2 * time / RESAMPLER_TAPS, KAISER_BETA));
    }
}

static float filter(resampler *r, float sample)
{
    return dot(history_push(&r->past, sample), r->kernel, RESAMPLER_TAPS);
}

static size_t interpolate(resampler *r, const float *in, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++) {
        out[2 * i] = filter(r, in[i]);
        out[2 * i + 1] = filter(r, 0);
    }
    return 2 * count;
}

static size_t decimate(resampler *r, const float *in, size_t count, float *out)
{
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        if (r->odd)
            history_push(&r->past, in[i]);
        else
            out[made++] = filter(r, in[i]);
        r->odd = !r->odd;
    }
    return made;
}

size_t resampler_run(resampler *r, const float *in, size_t count, float *out)
{
    if (r->to_hz > r->from_hz)
        return interpolate(r, in, count, out);
    if (r->to_hz < r->from_hz)
        return decimate(r, in, count, out);
    memcpy(out, in, count * sizeof *out);
    return count;
}
