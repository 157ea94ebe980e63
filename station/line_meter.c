#include "station/line_meter.h"

#include "line/fft.h"

#define FALL_SECONDS 0.25F /* the time constant of the level */
#define LEAST_LEVEL 1e-6F

void line_meter_start(line_meter *m, int rate_hz)
{
    *m = (line_meter){.clipped_at = -INFINITY, .glitched_at = -INFINITY, .rate_hz = rate_hz};
}

void line_meter_update(line_meter *m, const heard_block *block)
{
    const float fallen = m->level * (1 - (float)(block->seconds - m->now) / FALL_SECONDS);
    m->level = fmaxf(fmaxf(block->peak, LEAST_LEVEL), fallen);
    m->now = block->seconds;
    if (block->clipped)
        m->clipped_at = m->now;
    if (block->glitched)
        m->glitched_at = m->now;
}

/* A later channel must be twice as strong, so that the choice does not flit between two that are alike. */
static size_t loudest_channel(const float *frames, size_t count, size_t channels)
{
    size_t loudest = 0;
    float most = 0;
    for (size_t c = 0; c < channels; c++) {
        float energy = 0;
        for (size_t i = 0; i < count; i++)
            energy += frames[i * channels + c] * frames[i * channels + c];
        if (energy > 2 * most) {
            most = energy;
            loudest = c;
        }
    }
    return loudest;
}

const float *line_meter_record(line_meter *m, const heard_block *block, int channels)
{
    const float *frames = block->items;
    const size_t count = block->count;
    const size_t loudest = loudest_channel(frames, count, (size_t)channels);
    float *fresh = m->recent + METER_RECENT - count;
    memmove(m->recent, m->recent + count, (METER_RECENT - count) * sizeof *fresh);
    for (size_t i = 0; i < count; i++)
        fresh[i] = frames[i * (size_t)channels + loudest];
    return fresh;
}

void line_meter_spectrum(const line_meter *m, float power[METER_BINS])
{
    enum { SIZE = 2 * METER_BINS, WINDOWS = 2 * METER_RECENT / SIZE - 1 };
    fft *transform = fft_create(SIZE, false, NULL);
    memset(power, 0, METER_BINS * sizeof *power);
    for (int w = 0; transform && w < WINDOWS; w++) {
        cplx in[SIZE], out[SIZE];
        for (int i = 0; i < SIZE; i++)
            in[i] = m->recent[w * SIZE / 2 + i] * (1 - cosf((float)(TAU * i / SIZE))) * (2.0F / SIZE);
        fft_run(transform, in, out);
        for (int i = 0; i < METER_BINS; i++)
            power[i] += power_of(out[i]) / WINDOWS;
    }
    fft_destroy(transform);
}
