#include "line/ofdm/modulator.h"

#include <stdlib.h>

#include "line/fft.h"
#include "line/ofdm/layout.h"

enum { MOST_POINTS = 2 * OFDM_MOST_SIZE, CLIP_ROUNDS = 4, CYCLE = OFDM_RATE_HZ / 50, TAPER_SHARE = 5 };

struct ofdm_modulator {
    buffer frames;
    size_t next;
    layout layout;
    fft *forward[OFDM_MODES], *inverse[OFDM_MODES];
    int symbol, at, length,
        turn; /* the next symbol of the frame; the place in `wave`; the oscillator's phase */
    int overlap;
    cplx carrier[CYCLE], cells[OFDM_MOST_CELLS], wave[2 * MOST_POINTS];
};

long ofdm_list_samples(const buffer *frames)
{
    long samples = 0;
    for (size_t at = 0; at + 2 < frames->size;) {
        const ofdm_mode *mode = &ofdm_modes[frames->bytes[at]];
        samples += ofdm_frame_samples(mode, frames->bytes[at + 1]);
        at += 2 + (size_t)ofdm_frame_bytes(mode, frames->bytes[at + 1]);
    }
    return samples;
}

ofdm_modulator *ofdm_modulator_create(buffer *frames, still_error *error)
{
    ofdm_modulator *m = frames->failed ? NULL : allocate(1, sizeof *m, error);
    if (!m) {
        out_of_memory(error);
        buffer_free(frames);
        return NULL;
    }
    m->frames = *frames;
    *frames = (buffer){0};
    for (int i = 0; i < CYCLE; i++)
        m->carrier[i] = sqrtf(2) * phasor(TAU * OFDM_CENTRE_HZ * i / OFDM_RATE_HZ);
    for (int i = 0; i < OFDM_MODES; i++)
        if (!(m->forward[i] = fft_create(2 * ofdm_modes[i].size, false, error)) ||
            !(m->inverse[i] = fft_create(2 * ofdm_modes[i].size, true, error))) {
            ofdm_modulator_destroy(m);
            return NULL;
        }
    return m;
}

static bool load_frame(ofdm_modulator *m)
{
    if (m->next >= m->frames.size)
        return false;
    const uint8_t *frame = m->frames.bytes + m->next;
    const layout *l = &m->layout;
    if (!layout_set(&m->layout, &ofdm_modes[frame[0]], frame[1]))
        return false;
    m->next += 2 + (size_t)l->bytes;
    uint8_t bits[OFDM_MOST_BITS] = {0};
    for (int i = 0; i < 8 * l->bytes; i++)
        bits[i] = frame[2 + i / 8] >> (7 - i % 8) & 1;
    ldpc_encode(l->code, bits);
    for (int cell = 0, slot = 0; cell < l->cells; cell++) {
        int values[2] = {0};
        for (int i = 0; !l->known[cell] && i < 2 * l->mode->axis_bits; i++, slot++)
            values[i >= l->mode->axis_bits] |= (bits[l->bit_in[slot]] ^ l->flipped[slot])
                                               << i % l->mode->axis_bits;
        m->cells[cell] =
            l->known[cell] ? cplx_of(l->known[cell], 0) : cplx_of(l->levels[values[0]], l->levels[values[1]]);
    }
    return true;
}

static void synthesize(const ofdm_modulator *m, const cplx *cells, cplx *body)
{
    const ofdm_mode *mode = m->layout.mode;
    const int points = 2 * mode->size;
    const float ceiling = (float)db_to_amplitude(mode->clip_db), scale = 1 / sqrtf((float)mode->carriers);
    cplx spectrum[MOST_POINTS] = {0}, clipped[MOST_POINTS];
    for (int k = 0; k < mode->carriers; k++)
        spectrum[(points + mode->first + k) % points] = scale * cells[k];
    for (int round = 0; round < CLIP_ROUNDS; round++) {
        fft_run(m->inverse[mode - ofdm_modes], spectrum, body);
        for (int i = 0; i < points; i++)
            body[i] *= ceiling / fmaxf(sqrtf(power_of(body[i])), ceiling);
        fft_run(m->forward[mode - ofdm_modes], body, clipped);
        /* Clipping also shrinks the symbol; that much is undone. */
        float wanted = 0, got = 0;
        for (int k = 0; k < mode->carriers; k++) {
            wanted += scale * power_of(cells[k]);
            got += crealf(clipped[(points + mode->first + k) % points] * conjf(cells[k]));
        }
        for (int k = 0; k < mode->carriers; k++) {
            const int bin = (points + mode->first + k) % points;
            spectrum[bin] = clipped[bin] * (wanted / got);
        }
    }
    fft_run(m->inverse[mode - ofdm_modes], spectrum, body);
}

/* Each symbol fades in over the start of its guard, as the last one's continuation fades out. */
static void next_symbol(ofdm_modulator *m)
{
    cplx body[MOST_POINTS], tail[MOST_POINTS / TAPER_SHARE] = {0};
    memcpy(tail, m->wave + m->length, (size_t)m->overlap * sizeof *tail);
    m->at = 0;
    if (!m->symbol && !load_frame(m)) {
        memset(m->wave, 0, sizeof m->wave);
        m->length = MOST_POINTS;
        return;
    }
    const ofdm_mode *mode = m->layout.mode;
    const int points = 2 * mode->size;
    synthesize(m, m->cells + m->symbol * mode->carriers, body);
    m->symbol = (m->symbol + 1) % (m->layout.symbols + 1);
    m->length = ofdm_symbol_samples(mode);
    m->overlap = 2 * mode->guard / TAPER_SHARE;
    for (int i = 0; i < m->length + m->overlap; i++)
        m->wave[i] = body[(i + points - 2 * mode->guard) % points];
    for (int i = 0; i < m->overlap; i++)
        m->wave[i] += (tail[i] - m->wave[i]) * (float)(0.5 + 0.5 * cos(TAU / 2 * (i + 0.5) / m->overlap));
}

void ofdm_modulate(ofdm_modulator *m, float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++, m->turn = (m->turn + 1) % CYCLE) {
        if (m->at == m->length)
            next_symbol(m);
        samples[i] = crealf(m->wave[m->at++] * m->carrier[m->turn]);
    }
}

void ofdm_modulator_destroy(ofdm_modulator *m)
{
    if (!m)
        return;
    for (int i = 0; i < OFDM_MODES; i++) {
        fft_destroy(m->forward[i]);
        fft_destroy(m->inverse[i]);
    }
    layout_clear(&m->layout);
    buffer_free(&m->frames);
    free(m);
}
