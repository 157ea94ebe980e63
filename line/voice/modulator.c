#include "line/voice/modulator.h"

#include <stdlib.h>

#include "codec/random.h"
#include "line/voice/harmonics.h"

#define HISS_DB (-37.0)

struct voice_modulator {
    voice_syllable syllable;
    harmonic_basis basis;
    cplx cells[VOICE_CELLS];
    cplx analytic[VOICE_MOST_SAMPLES];
};

voice_modulator *voice_modulator_create(still_error *error)
{
    return allocate(1, sizeof(voice_modulator), error);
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
    return row < burst_rows(BURST_SUNG, content->cell_bits)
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

void voice_modulate(voice_modulator *m, const burst_content *content, float samples[VOICE_PERIOD])
{
    voice_syllable_at((int)(content->index % VOICE_MELODY), &m->syllable);
    harmonic_basis_for(m->syllable.note, VOICE_RATE_HZ, &m->basis);
    fill_cells(&m->syllable, content, m->cells);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        m->cells[cell] *= m->syllable.size[cell];
    harmonics_synthesise(&m->basis, m->cells, m->analytic);
    rng hiss = {.state = ~(uint64_t)content->index};
    const float hiss_size = (float)db_to_amplitude(HISS_DB);
    for (int n = 0; n < VOICE_PERIOD; n++) {
        samples[n] = hiss_size * rng_normal(&hiss);
        if (n < harmonic_samples(&m->basis))
            samples[n] += crealf(m->analytic[n]);
    }
}

void voice_modulator_destroy(voice_modulator *m)
{
    free(m);
}
