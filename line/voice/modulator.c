#include "line/voice/modulator.h"

#include <stdlib.h>

#include "codec/random.h"
#include "line/voice/harmonics.h"

#define HISS_DB (-37.0)

typedef struct {
    voice_syllable syllable;
    harmonic_basis basis;
    cplx cells[VOICE_CELLS];
    cplx analytic[VOICE_MOST_SAMPLES];
} modulator;

static void *create(int rate_hz, still_error *error)
{
    (void)rate_hz; /* Only VOICE_RATE_HZ has room for it. */
    return allocate(1, sizeof(modulator), error);
}

static unsigned data_bits(const burst_content *content, int n)
{
    if (content->is_ack) {
        const int note = (int)(content->index % VOICE_MELODY);
        const unsigned first = content->header->bits[voice_header_bit(note, VOICE_HEADER_CELLS + n, 0)];
        const unsigned second = content->header->bits[voice_header_bit(note, VOICE_HEADER_CELLS + n, 1)];
        return first | second << 1;
    }
    const int place = n * content->cell_bits;
    const int row = place / RAPTOR_LANES;
    return row < burst_rows(content->waveform, content->cell_bits)
               ? (unsigned)content->rows[row] >> place % RAPTOR_LANES
               : 0U;
}

static void fill_cells(const voice_syllable *s, const burst_content *content, cplx cells[VOICE_CELLS])
{
    uint8_t scrambler[VOICE_CELLS];
    voice_scrambler(content->index, scrambler);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        cells[cell] = voice_is_hum(cell) ? 1 : s->pilots[cell];
    voice_set_known_cells(s, content->index, content->header->bits, cells);
    for (int n = 0; n < VOICE_PREVIEW_CELLS; n++) {
        const int cell = s->preview[n];
        const cplx signs = qpsk_of(scrambler[cell]);
        const float *values = content->preview + 2 * n;
        cells[cell] = content->is_ack ? signs : cplx_of(crealf(signs) * values[0], cimagf(signs) * values[1]);
    }
    for (int n = 0; n < VOICE_DATA_CELLS; n++) {
        const int cell = s->data[n];
        const unsigned bits = data_bits(content, n) ^ scrambler[cell];
        cells[cell] = content->cell_bits == 4 ? qam16_of(bits) : qpsk_of(bits);
    }
}

static void add_syllable(void *state, const burst_content *content, float gain, float *samples)
{
    modulator *m = state;
    voice_syllable_at((int)(content->index % VOICE_MELODY), &m->syllable);
    harmonic_basis_for(m->syllable.note, VOICE_RATE_HZ, &m->basis);
    fill_cells(&m->syllable, content, m->cells);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        m->cells[cell] *= m->syllable.size[cell];
    harmonics_synthesise(&m->basis, m->cells, m->analytic);
    rng hiss = {.state = ~(uint64_t)content->index};
    const float hiss_size = (float)db_to_amplitude(HISS_DB);
    for (int n = 0; n < VOICE_PERIOD; n++) {
        samples[n] += gain * hiss_size * rng_normal(&hiss);
        if (n < harmonic_samples(&m->basis))
            samples[n] += gain * crealf(m->analytic[n]);
    }
}

const burst_modulator voice_modulator = {.create = create, .add = add_syllable, .destroy = free};
