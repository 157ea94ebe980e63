#include "line/any/modulator.h"

#include <stdlib.h>

#include "line/fft.h"

enum { TAPER = 8 /* samples in which one symbol fades into the next */, CLIP_ROUNDS = 4 };

/* How a burst is shaped, in dB: its envelope's limit over the RMS, its level, and by how much the top of the
 * band is weaker than the bottom. QPSK is heard only on the worst paths. It bears harder clipping, so it can
 * be louder with the same peaks, and its tilt gives a slow speech codec more where that keeps the most. On
 * the test paths, limits 1.5 dB either way change the rate by under 3 %. */
typedef struct {
    double clip_db, level_db, tilt_db;
} shaping;
static const shaping qam16_shaping = {.clip_db = 6, .level_db = -1, .tilt_db = 0},
                     qpsk_shaping = {.clip_db = 3, .level_db = 1, .tilt_db = 6};

typedef struct {
    int scale;              /* its samples for each at ANY_RATE_HZ */
    fft *forward, *inverse; /* of ANY_BODY */
    fft *output;            /* the inverse, at its own rate */
} modulator;

static void destroy(void *state)
{
    modulator *m = state;
    fft_destroy(m->forward);
    fft_destroy(m->inverse);
    fft_destroy(m->output);
    free(m);
}

static void *create(int rate_hz, still_error *error)
{
    modulator *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    m->scale = rate_hz / ANY_RATE_HZ;
    m->forward = fft_create(ANY_BODY, false, error);
    m->inverse = fft_create(ANY_BODY, true, error);
    m->output = fft_create(m->scale * ANY_BODY, true, error);
    if (m->forward && m->inverse && m->output)
        return m;
    destroy(m);
    return NULL;
}

static void map_data(const any_layout *layout, const burst_content *p, cplx cells[ANY_CELLS])
{
    uint8_t bits[ANY_DATA_CELLS] = {0};
    for (int row = 0; row < p->cell_bits * ANY_DATA_CELLS / RAPTOR_LANES; row++)
        for (int lane = 0; lane < RAPTOR_LANES; lane++) {
            const int place = any_bit_place(row, lane, p->cell_bits);
            bits[place / p->cell_bits] |= (uint8_t)((p->rows[row] >> lane & 1) << place % p->cell_bits);
        }
    for (int n = 0; n < ANY_DATA_CELLS; n++) {
        const unsigned scrambled = bits[n] ^ layout->scrambler[layout->data[n]];
        cells[layout->data[n]] = p->cell_bits == 4 ? qam16_of(scrambled) : qpsk_of(scrambled);
    }
    for (int n = 0; n < ANY_PREVIEW_CELLS; n++) {
        const cplx signs = qpsk_of(layout->scrambler[layout->preview[n]]);
        cells[layout->preview[n]] =
            cplx_of(crealf(signs) * p->preview[2 * n], cimagf(signs) * p->preview[2 * n + 1]);
    }
}

/* It keeps the mean power. */
static void tilt(cplx cells[ANY_CELLS], double db)
{
    float gains[ANY_CARRIERS], power = 0;
    for (int k = 0; k < ANY_CARRIERS; k++) {
        gains[k] = (float)db_to_amplitude(-db * k / ANY_CARRIERS);
        power += gains[k] * gains[k] / ANY_CARRIERS;
    }
    for (int cell = 0; cell < ANY_CELLS; cell++)
        cells[cell] *= gains[cell % ANY_CARRIERS] / sqrtf(power);
}

/* Gives a symbol's carriers after clipping, scaled so that its RMS is 1 for cells of power 1. Clipping
 * shrinks all the cells by a common factor, which is made up for. */
static void clip_symbol(modulator *m, const cplx *cells, double clip_db, cplx *out)
{
    const float most = sqrtf(ANY_CARRIERS) * (float)db_to_amplitude(clip_db);
    cplx spectrum[ANY_BODY] = {0}, body[ANY_BODY], clipped[ANY_BODY];
    cplx *carriers = spectrum + ANY_FIRST_BIN;
    memcpy(carriers, cells, ANY_CARRIERS * sizeof *cells);
    for (int round = 0; round < CLIP_ROUNDS; round++) {
        fft_run(m->inverse, spectrum, body);
        for (int n = 0; n < ANY_BODY; n++)
            body[n] *= most / fmaxf(most, sqrtf(power_of(body[n]))) / ANY_BODY;
        fft_run(m->forward, body, clipped);
        memcpy(carriers, clipped + ANY_FIRST_BIN, ANY_CARRIERS * sizeof *cells);
    }
    float wanted = 0, kept = 0;
    for (int k = 0; k < ANY_CARRIERS; k++) {
        wanted += power_of(cells[k]);
        kept += crealf(carriers[k] * conjf(cells[k]));
    }
    for (int k = 0; k < ANY_CARRIERS; k++)
        out[k] = carriers[k] * (wanted / kept * sqrtf(2.0F / ANY_CARRIERS));
}

/* Adds the guard and the body, and the start of the body again to fade out under the next symbol. */
static void add_symbol(const modulator *m, const cplx *spectrum, float gain, float *samples)
{
    const int length = m->scale * ANY_BODY, guard = m->scale * ANY_GUARD, taper = m->scale * TAPER;
    cplx body[2 * ANY_BODY];
    fft_run(m->output, spectrum, body);
    for (int n = 0; n < guard + length + taper; n++) {
        const int from_edge = min_int(n, guard + length + taper - 1 - n);
        const float window =
            from_edge < taper ? (float)(0.5 - 0.5 * cos(TAU * (from_edge + 0.5) / (2 * taper))) : 1;
        samples[n] += gain * window * crealf(body[(n + length - guard) % length]);
    }
}

static void add_burst(void *state, const burst_content *content, float gain, float *samples)
{
    modulator *m = state;
    any_layout layout;
    cplx cells[ANY_CELLS];
    any_layout_for((int)content->index, &layout);
    any_known_cells(&layout, content->header, cells);
    if (!content->is_ack)
        map_data(&layout, content, cells);
    const shaping *shape = content->cell_bits == 4 ? &qam16_shaping : &qpsk_shaping;
    const int first_bin = ANY_FIRST_BIN + (content->waveform->is_upper_band ? ANY_UPPER_BINS : 0);
    gain *= (float)db_to_amplitude(shape->level_db);
    tilt(cells, shape->tilt_db);
    for (int t = 0; t < ANY_SYMBOLS; t++) {
        cplx spectrum[2 * ANY_BODY] = {0};
        clip_symbol(m, cells + t * ANY_CARRIERS, shape->clip_db, spectrum + first_bin);
        add_symbol(m, spectrum, gain, samples + t * m->scale * ANY_SYMBOL);
    }
}

const burst_modulator any_modulator = {.create = create, .add = add_burst, .destroy = destroy};
