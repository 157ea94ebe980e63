#include "line/ofdm/cells.h"

enum { CLICK = 8, FREQUENCY_STEPS = 48, MOST_PILOTS = 160 };
/* Power over the usual, for 2 ms (CLICK samples), which OFDM itself next to never reaches. */
#define CLICK_POWER 4.5F
#define EARLY_SHARE 0.4         /* of the guard, left for paths that come before the mean one */
#define MOST_CLOCK_ERROR 0.0012 /* the 1000 ppm that the manual promises, and a margin */
#define LEAST_MATCH 7           /* of the pilots, in power over what noise gives: it passes one try in e^7 */

static float read_symbol(const baseband *sound, const frame_sync *s, int symbol, cplx *samples)
{
    const ofdm_mode *m = s->mode;
    const double from = (symbol * ofdm_symbol_samples(m) - 2 * EARLY_SHARE * m->guard) * s->clock,
                 turn = -TAU * s->offset_hz / OFDM_RATE_HZ;
    const cplx step = phasor(2 * s->clock * turn);
    cplx back = phasor(from * turn);
    float power = 0;
    for (int i = 0; i < m->size; i++, back *= step) {
        samples[i] = back * baseband_at(sound, s->time + from + 2 * i * s->clock);
        power += power_of(samples[i]);
    }
    return power / (float)m->size;
}

static float blank_clicks(cplx *samples, int size, float usual)
{
    float powers[OFDM_MOST_SIZE], sum = 0;
    int blanked = 0;
    for (int i = 0; i < size; i++) {
        powers[i] = power_of(samples[i]);
        sum += powers[i] - (i >= CLICK ? powers[i - CLICK] : 0);
        for (int j = max_int(i + 1 - CLICK, 0); sum > CLICK * CLICK_POWER * usual && j <= i; j++)
            if (powers[j] > 2 * usual && samples[j] != 0) {
                samples[j] = 0;
                blanked++;
            }
    }
    return (float)blanked / (float)size;
}

void cells_read(const cell_reader *r, const frame_sync *s, int symbols, channel *c)
{
    const ofdm_mode *m = s->mode;
    cplx samples[2 * OFDM_MOST_CELLS], spectrum[OFDM_MOST_SIZE];
    float powers[OFDM_MOST_SYMBOLS], scratch[OFDM_MOST_SYMBOLS], loudest = 0;
    c->symbols = symbols;
    c->carriers = m->carriers;
    for (int t = 0; t < symbols; t++)
        scratch[t] = powers[t] = read_symbol(r->sound, s, t, samples + t * m->size);
    const float usual = median(scratch, symbols);
    const cplx step = phasor(TAU * EARLY_SHARE * m->guard / m->size);
    for (int t = 0; t < symbols; t++) {
        c->blanked[t] = blank_clicks(samples + t * m->size, m->size, fmaxf(usual, powers[t] / 2));
        fft_run(r->transforms[m - ofdm_modes], samples + t * m->size, spectrum);
        cplx early = phasor(TAU * EARLY_SHARE * m->guard / m->size * m->first);
        c->power[t] = 0;
        for (int k = 0; k < m->carriers; k++, early *= step) {
            c->heard[t * m->carriers + k] = early * spectrum[(m->size + m->first + k) % m->size];
            c->power[t] += power_of(c->heard[t * m->carriers + k]) / (float)m->carriers;
        }
        scratch[t] = c->power[t];
        loudest = fmaxf(loudest, c->power[t]);
    }
    const float level = fmaxf(median(scratch, symbols), 1e-4F * loudest) + 1e-20F, scale = 1 / sqrtf(level);
    for (int t = 0; t < symbols; t++)
        c->power[t] /= level;
    for (int i = 0; i < symbols * m->carriers; i++)
        c->heard[i] *= scale;
}

/* A pilot against the known symbol's carriers about it. */
typedef struct {
    int symbol, bin;
    cplx turn;
    float signs[OFDM_MOST_SYMBOLS];
} pilot;

static int collect_pilots(const ofdm_mode *m, const channel *c, pilot *pilots)
{
    int count = 0;
    for (int cell = m->carriers; cell < CELLS_OPENING_SYMBOLS * m->carriers; cell++) {
        const int t = cell / m->carriers, k = cell % m->carriers;
        if (!ofdm_known(m, 0, t, k))
            continue;
        cplx reference = 0;
        for (int near = max_int(k - 2, 0); near <= min_int(k + 2, m->carriers - 1); near++)
            reference += c->heard[near] * (float)(ofdm_known(m, 0, 0, near) * (3 - abs(near - k)));
        const cplx turn = c->heard[cell] * conjf(reference);
        pilots[count] =
            (pilot){.symbol = t, .bin = m->first + k, .turn = turn / sqrtf(sqrtf(power_of(turn)) + 1e-12F)};
        for (int length = m->least_symbols; length <= m->most_symbols; length++)
            pilots[count].signs[length] = (float)ofdm_known(m, length, t, k);
        count++;
    }
    return count;
}

/* Improves `best`, whose strength is the power of the match, if some length and frequency do at this clock.
 */
static void try_clock(const pilot *pilots, int count, const frame_sync *s, double clock_error,
                      frame_sync *best)
{
    const ofdm_mode *m = s->mode;
    cplx sums[OFDM_MOST_SYMBOLS][CELLS_OPENING_SYMBOLS] = {{0}};
    for (const pilot *p = pilots; p < pilots + count; p++) {
        const cplx turn =
            p->turn * phasor(TAU * p->bin * p->symbol * clock_error * (m->size + m->guard) / m->size);
        for (int length = m->least_symbols; length <= m->most_symbols; length++)
            sums[length][p->symbol] += turn * p->signs[length];
    }
    for (int f = 0; f < FREQUENCY_STEPS; f++) {
        const double cycles = (double)f / FREQUENCY_STEPS - 0.5;
        const cplx step = phasor(-TAU * cycles);
        for (int length = m->least_symbols; length <= m->most_symbols; length++) {
            cplx match = 0;
            for (int t = CELLS_OPENING_SYMBOLS - 1; t > 0; t--)
                match = (match + sums[length][t]) * step;
            /* The real part, as the known symbol has fixed the phase. */
            if (crealf(match) > best->strength)
                *best =
                    (frame_sync){.mode = m,
                                 .symbols = length,
                                 .time = s->time,
                                 .offset_hz = s->offset_hz + cycles * OFDM_RATE_HZ / ofdm_symbol_samples(m),
                                 .clock = 1 + clock_error,
                                 .strength = crealf(match)};
        }
    }
}

bool cells_identify(const cell_reader *r, frame_sync *s, channel *c)
{
    pilot pilots[MOST_PILOTS];
    cells_read(r, s, CELLS_OPENING_SYMBOLS, c);
    const int count = collect_pilots(s->mode, c, pilots), steps = s->mode->size / 32;
    frame_sync best = {0};
    for (int i = -steps; i <= steps; i++)
        try_clock(pilots, count, s, MOST_CLOCK_ERROR * i / steps, &best);
    float power = 0;
    for (int i = 0; i < count; i++)
        power += power_of(pilots[i].turn);
    best.strength *= best.strength / (power + 1e-12F);
    if (best.strength < LEAST_MATCH)
        return false;
    *s = best;
    return true;
}
