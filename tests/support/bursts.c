#include "tests/support/bursts.h"

#include "line/any/modulator.h"
#include "line/waveforms.h"
#include "tests/support/kit.h"

static void modulate(bursts *b, float *clean)
{
    rng r = {.state = 1};
    void *m = any_modulator.create(ANY_RATE_HZ, NULL);
    coded_header coded;
    part_header_encode(&b->header, &coded);
    for (int index = 0; index < BURSTS; index++) {
        burst_content data = {
            .waveform = &waveforms[BURST_HISS], .index = (uint32_t)index, .header = &coded, .cell_bits = 2};
        for (int i = 0; i < COUNT(data.rows); i++)
            data.rows[i] = (uint16_t)rng_below(&r, 1 << 16);
        for (int i = 0; i < COUNT(data.preview); i++)
            data.preview[i] = rng_below(&r, 2) ? 1.0F : -1.0F;
        any_modulator.add(m, &data, 1, clean + BURSTS_LEAD + index * ANY_PERIOD);
    }
    any_modulator.destroy(m);
}

bursts *bursts_create(sim_settings line, bool silent)
{
    enum { SPARE = 2000, COUNT_IN = BURSTS_SAMPLES + SPARE };
    const float level = 0.05F;
    bursts *b = allocate(1, sizeof *b, NULL);
    b->header = (part_header){.version = ANY_VERSION, .id = 7, .length = 5000, .last = BURSTS - 1};
    float *clean = allocate(COUNT_IN, sizeof *clean, NULL);
    float *heard = allocate(sim_room(COUNT_IN), sizeof *heard, NULL);
    if (!silent)
        modulate(b, clean);
    for (int i = 0; i < COUNT_IN; i++)
        clean[i] *= level;
    sim *path = sim_create(&line, NULL);
    sim_set_levels(path, level, line.snr_db);
    assert_true(sim_run(path, clean, COUNT_IN, heard) >= BURSTS_SAMPLES);
    memcpy(b->samples, heard, sizeof b->samples);
    sim_destroy(path);
    free(clean);
    free(heard);
    return b;
}

void bursts_mix_down(bursts *b)
{
    const baseband_design design = {
        .centre_hz = ANY_CENTRE_HZ, .taps = HALF_BAND_TAPS, .kernel = half_band, .keep = BURSTS_SAMPLES};
    b->sound = baseband_create(&design, NULL);
    baseband_write(b->sound, 0, b->samples, BURSTS_SAMPLES);
    b->reader = (burst_reader){
        .sound = b->sound,
        .transforms = {.forward = fft_create(TAPS, false, NULL), .inverse = fft_create(TAPS, true, NULL)},
    };
}

double bursts_time(int index)
{
    return BURSTS_LEAD + index * ANY_PERIOD + ANY_GUARD;
}

void bursts_destroy(bursts *b)
{
    fft_destroy(b->reader.transforms.forward);
    fft_destroy(b->reader.transforms.inverse);
    baseband_destroy(b->sound);
    free(b);
}
