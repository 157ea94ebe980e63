#include "line/v27/modulator.h"

#include <stdlib.h>

enum {
    TRAINING = V27_REVERSALS + V27_PATTERN + V27_ONES,
    TAIL = 32, /* symbols of scrambled ones, which push the last bits through the far end's equaliser */
    SPAN = 2 * V27_PULSE_REACH,
    TICKS_A_SYMBOL = 20,
    TICKS_A_SAMPLE = 3, /* of a 24 kHz clock */
    CARRIER_CYCLE = 40, /* samples in nine turns */
};

struct v27_modulator {
    v27_bit_source *source;
    const void *user;
    long bits, symbols;
    bool reverses[V27_PATTERN_PERIOD];
    v27_scrambler scrambler;
    unsigned quarter;
    int tick, turn;
    cplx recent[SPAN]; /* the newest first */
    float pulse[TICKS_A_SYMBOL][SPAN];
    cplx carrier[CARRIER_CYCLE];
};

v27_modulator *v27_modulator_create(v27_bit_source *source, const void *user, long bits, still_error *error)
{
    v27_modulator *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    *m = (v27_modulator){.source = source, .user = user, .bits = bits, .tick = TICKS_A_SYMBOL};
    m->scrambler = v27_pattern(m->reverses);
    for (int tick = 0; tick < TICKS_A_SYMBOL; tick++)
        for (int i = 0; i < SPAN; i++)
            m->pulse[tick][i] =
                (float)(sqrt(2) *
                        v27_pulse((double)((i - V27_PULSE_REACH) * TICKS_A_SYMBOL + tick) / TICKS_A_SAMPLE));
    for (int i = 0; i < CARRIER_CYCLE; i++)
        m->carrier[i] = phasor(TAU * V27_CARRIER_HZ * i / V27_RATE_HZ);
    return m;
}

long v27_samples_for(long bits)
{
    return (TRAINING + (bits + 1) / 2 + TAIL + SPAN) * TICKS_A_SYMBOL / TICKS_A_SAMPLE;
}

static unsigned next_line_bit(v27_modulator *m, long at)
{
    const unsigned bit = (at < 0 || at >= m->bits || m->source(m->user, at)) ^ v27_key(&m->scrambler);
    v27_advance(&m->scrambler, bit);
    return bit;
}

static cplx next_symbol(v27_modulator *m)
{
    const long n = m->symbols++, bit = 2 * (n - TRAINING);
    if (n >= TRAINING + (m->bits + 1) / 2 + TAIL)
        return 0;
    if (n < V27_REVERSALS + V27_PATTERN) {
        m->quarter += n < V27_REVERSALS || m->reverses[(n - V27_REVERSALS) % V27_PATTERN_PERIOD] ? 2 : 0;
    } else {
        const unsigned first = next_line_bit(m, bit);
        m->quarter += v27_gray(first << 1 | next_line_bit(m, bit + 1));
    }
    const float sign = m->quarter & 2 ? -1 : 1;
    return m->quarter & 1 ? cplx_of(0, sign) : sign;
}

void v27_modulate(v27_modulator *m, float *samples, size_t count)
{
    for (size_t n = 0; n < count; n++, m->tick += TICKS_A_SAMPLE) {
        if (m->tick >= TICKS_A_SYMBOL) {
            m->tick -= TICKS_A_SYMBOL;
            memmove(m->recent + 1, m->recent, (SPAN - 1) * sizeof *m->recent);
            m->recent[0] = next_symbol(m);
        }
        cplx sum = 0;
        for (int i = 0; i < SPAN; i++)
            sum += m->recent[i] * m->pulse[m->tick][i];
        samples[n] = crealf(sum * m->carrier[m->turn]);
        m->turn = (m->turn + 1) % CARRIER_CYCLE;
    }
}

void v27_modulator_destroy(v27_modulator *m)
{
    free(m);
}
