#include "line/sim.h"

#include <stdlib.h>

#include "codec/g711.h"
#include "codec/random.h"
#include "line/sim_filter.h"
#include "line/sim_network.h"

enum { CLOCK_TAPS = 48, CLOCK_PHASES = 256, CLICK_MS = 2 };

struct sim {
    sim_settings settings;
    sim_filter *filter;
    sim_network network;
    rng noise, clicks;
    int64_t in, out;
    double rms;
    float noise_rms, hum_peak, gain, ceiling;
    int click_left;
    double clock_at; /* of the next output sample, from the middle of the history */
    float clock_store[2 * CLOCK_TAPS], clock_kernels[CLOCK_PHASES + 1][CLOCK_TAPS];
    history clock_past;
};

sim_settings sim_clean(void)
{
    return (sim_settings){.snr_db = NAN, .hum_db = NAN, .clip_db = NAN, .seed = 1, .rate_hz = NARROWBAND_HZ};
}

const char *sim_preset(int index, sim_settings *settings)
{
    static const struct {
        const char *name;
        sim_settings line;
    } presets[] = {
        {"cable", {.snr_db = 30, .band = true, .clock_ppm = 50, .law = G711_ULAW}},
        {"phone",
         {.snr_db = 20,
          .band = true,
          .tilt_db = 6,
          .echo_ms = 3,
          .echo_db = -15,
          .shift_hz = 7,
          .clock_ppm = 100,
          .hum_db = -20,
          .law = G711_ULAW}},
        {"noisy", {.snr_db = 10, .band = true, .shift_hz = 40, .clock_ppm = 200}},
        {"room", {.snr_db = 20, .room_s = 0.3, .clock_ppm = 100}},
        {"weak", {.snr_db = 0, .band = true, .shift_hz = -40, .clock_ppm = -200}},
        {"shortwave",
         {.snr_db = 15, .band = true, .fade_hz = 0.1, .shift_hz = 20, .clock_ppm = 50, .clicks_per_s = 0.5}},
    };
    if (index >= COUNT(presets))
        return NULL;
    *settings = presets[index].line;
    settings->hum_db = settings->hum_db < 0 ? settings->hum_db : NAN;
    settings->clip_db = NAN;
    settings->seed = 1;
    settings->rate_hz = NARROWBAND_HZ;
    return presets[index].name;
}

sim *sim_create(const sim_settings *settings, still_error *error)
{
    if (!(fabs(settings->clock_ppm) <= 10000)) {
        error_set(error, "clock_ppm is at most 10000 either way, not %g", settings->clock_ppm);
        return NULL;
    }
    rng seeds = {.state = settings->seed};
    sim *s = allocate(1, sizeof *s, error);
    if (!s || !(s->filter = sim_filter_create(settings, rng_next(&seeds), error))) {
        free(s);
        return NULL;
    }
    s->settings = *settings;
    s->noise.state = rng_next(&seeds);
    s->clicks.state = rng_next(&seeds);
    sim_network_start(&s->network, settings->loss_percent, settings->jitter_s, settings->rate_hz,
                      rng_next(&seeds));
    s->clock_past = (history){.samples = s->clock_store, .length = CLOCK_TAPS, .next = 0};
    for (int phase = 0; settings->clock_ppm != 0 && phase <= CLOCK_PHASES; phase++)
        for (int i = 0; i < CLOCK_TAPS; i++) {
            const double t = i + 1 - CLOCK_TAPS / 2.0 - (double)phase / CLOCK_PHASES;
            s->clock_kernels[phase][i] = (float)(sinc(t) * kaiser(2 * t / CLOCK_TAPS, 7));
        }
    return s;
}

void sim_set_levels(sim *s, double signal_rms, double snr_db)
{
    const sim_settings *set = &s->settings;
    s->rms = signal_rms;
    s->noise_rms = isnan(snr_db)
                       ? 0
                       : (float)(signal_rms * db_to_amplitude(-snr_db) * sqrt(set->rate_hz / 2.0 / BAND_HZ));
    s->hum_peak = isnan(set->hum_db) ? 0 : (float)(signal_rms * db_to_amplitude(set->hum_db));
    s->gain = (float)db_to_amplitude(set->gain_db);
    s->ceiling = isnan(set->clip_db) ? INFINITY : (float)(signal_rms * db_to_amplitude(set->clip_db));
}

static bool within(const sim_spans *spans, int64_t position, int rate_hz)
{
    for (int i = 0; i < spans->count; i++) {
        const double since = (double)position - round(spans->at[i].start_s * rate_hz);
        if (since >= 0 && since < round(spans->at[i].seconds * rate_hz))
            return true;
    }
    return false;
}

static float through_g711(float sample, g711_law law)
{
    return g711_decode(g711_encode(sample, law != G711_ULAW), law != G711_ULAW);
}

static float add_interference(sim *s, float x)
{
    if (s->rms <= 0)
        return x;
    const int rate_hz = s->settings.rate_hz;
    const double mains = TAU * 50 * (double)(s->out++ % rate_hz) / rate_hz;
    if (s->hum_peak > 0)
        x += s->hum_peak * (float)(sin(mains) + sin(3 * mains));
    if (s->settings.clicks_per_s > 0 && rng_uniform(&s->clicks) < s->settings.clicks_per_s / rate_hz)
        s->click_left = CLICK_MS * rate_hz / 1000;
    if (s->click_left > 0) {
        s->click_left--;
        x += 4 * (float)s->rms * rng_normal(&s->clicks);
    }
    if (s->noise_rms > 0)
        x += s->noise_rms * rng_normal(&s->noise);
    x = s->gain * clampf(x, -s->ceiling, s->ceiling);
    return sim_network_run(&s->network, s->settings.law ? through_g711(x, s->settings.law) : x);
}

size_t sim_run(sim *s, const float *in, size_t count, float *out)
{
    size_t made = 0;
    for (size_t i = 0; i < count; i++, s->in++) {
        float x = sim_filter_run(s->filter, isfinite(in[i]) ? clampf(in[i], -8, 8) : 0);
        if (within(&s->settings.cuts, s->in, s->settings.rate_hz))
            continue;
        x = within(&s->settings.mutes, s->in, s->settings.rate_hz) ? 0 : x;
        if (s->settings.clock_ppm == 0) {
            out[made++] = add_interference(s, x);
            continue;
        }
        const float *past = history_push(&s->clock_past, x);
        while (s->clock_at < 1) {
            out[made++] = add_interference(
                s, dot(past, s->clock_kernels[lround(s->clock_at * CLOCK_PHASES)], CLOCK_TAPS));
            s->clock_at += 1 / (1 + s->settings.clock_ppm * 1e-6);
        }
        s->clock_at -= 1;
    }
    return made;
}

size_t sim_tail(const sim *s)
{
    return sim_filter_tail(s->filter) + (s->settings.clock_ppm != 0 ? CLOCK_TAPS : 0) +
           (s->settings.jitter_s > 0 ? (size_t)s->network.most_delay : 0);
}

void sim_destroy(sim *s)
{
    if (s)
        sim_filter_destroy(s->filter);
    free(s);
}

/* The meter takes the power of every 10 ms. */
static int meter_block(const sounding_meter *m)
{
    return m->rate_hz / 100;
}

void sounding_add(sounding_meter *m, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        m->partial += samples[i] * samples[i];
        if (++m->filled < meter_block(m))
            continue;
        const int bin = (int)clamp(20 - power_to_db(m->partial / meter_block(m)), 0, COUNT(m->blocks) - 1);
        m->energy[bin] += m->partial;
        m->blocks[bin]++;
        m->partial = 0;
        m->filled = 0;
    }
}

double sounding_rms(const sounding_meter *m)
{
    int loudest = 0;
    while (loudest < COUNT(m->blocks) - 1 && !m->blocks[loudest])
        loudest++;
    double energy = 0, blocks = 0;
    for (int bin = loudest; bin < min_int(loudest + 30, COUNT(m->blocks)); bin++) {
        energy += m->energy[bin];
        blocks += (double)m->blocks[bin];
    }
    return blocks > 0 ? sqrt(energy / (blocks * meter_block(m))) : 0;
}
