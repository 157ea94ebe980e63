#include "line/voice/harmonics.h"

enum { MOST_SPAN = 144 }; /* samples; a multiple of 8 */

void harmonic_basis_for(voice_note note, int rate_hz, harmonic_basis *b)
{
    int span = 0;
    b->starts[0] = 0;
    for (int n = 0;; n++) {
        const double cycles = voice_cycles_at(note, (double)n / rate_hz);
        const double ticks = cycles / VOICE_TICK_CYCLES;
        if (ticks >= span + 1)
            b->starts[++span] = n;
        if (span == VOICE_TICKS + 1)
            return;
        b->cosine[n] = (float)cos(TAU * cycles);
        b->sine[n] = (float)sin(TAU * cycles);
        b->rise[n] = (float)(0.5 - 0.5 * cos(TAU / 2 * (ticks - span)));
    }
}

/* The cell of a tick that may be just outside the syllable. */
static cplx cell_at(const cplx *cells, int tick, int i)
{
    return tick >= 0 && tick < VOICE_TICKS ? cells[tick * VOICE_HARMONICS + i] : 0;
}

/* The sum over the harmonics is a polynomial in the pitch's phasor, which Horner's rule evaluates. */
void harmonics_synthesise(const harmonic_basis *b, const cplx cells[VOICE_CELLS], cplx *samples)
{
    for (int span = 0; span <= VOICE_TICKS; span++) {
        const int start = b->starts[span];
        const int count = b->starts[span + 1] - start;
        const float *cosine = b->cosine + start, *sine = b->sine + start, *rise = b->rise + start;
        float re[MOST_SPAN] = {0}, im[MOST_SPAN] = {0};
        for (int i = VOICE_HARMONICS - 1; i >= 0; i--) {
            const cplx earlier = cell_at(cells, span - 1, i);
            const cplx change = cell_at(cells, span, i) - earlier;
            for (int n = 0; n < count; n++) {
                const float x = re[n] + crealf(earlier) + rise[n] * crealf(change);
                const float y = im[n] + cimagf(earlier) + rise[n] * cimagf(change);
                re[n] = x * cosine[n] - y * sine[n];
                im[n] = x * sine[n] + y * cosine[n];
            }
        }
        for (int n = 0; n < count; n++)
            samples[start + n] = cplx_of(re[n], im[n]);
    }
}

static void match_span(const harmonic_basis *b, int span, const cplx *samples, cplx cells[VOICE_CELLS])
{
    const int start = b->starts[span];
    const int count = b->starts[span + 1] - start;
    const int padded = (count + 7) / 8 * 8;
    const float *cosine = b->cosine + start, *sine = b->sine + start;
    float re[MOST_SPAN] = {0}, im[MOST_SPAN] = {0}, rise[MOST_SPAN] = {0}, fall[MOST_SPAN] = {0};
    for (int n = 0; n < count; n++) {
        re[n] = crealf(samples[start + n]) / (float)count;
        im[n] = cimagf(samples[start + n]) / (float)count;
        rise[n] = b->rise[start + n];
        fall[n] = 1 - rise[n];
    }
    for (int i = 0; i < VOICE_HARMONICS; i++) {
        for (int n = 0; n < count; n++) {
            const float x = re[n];
            re[n] = x * cosine[n] + im[n] * sine[n];
            im[n] = im[n] * cosine[n] - x * sine[n];
        }
        if (span > 0)
            cells[(span - 1) * VOICE_HARMONICS + i] += cplx_of(dot(re, fall, padded), dot(im, fall, padded));
        if (span < VOICE_TICKS)
            cells[span * VOICE_HARMONICS + i] = cplx_of(dot(re, rise, padded), dot(im, rise, padded));
    }
}

/* This is the Thomas algorithm, for all the harmonics at once. */
static void undo_overlap(cplx cells[VOICE_CELLS])
{
    const float own = 0.75F, shared = 0.125F;
    float ratios[VOICE_TICKS];
    for (int tick = 0; tick < VOICE_TICKS; tick++) {
        const float pivot = tick ? own - shared * ratios[tick - 1] : own;
        ratios[tick] = shared / pivot;
        for (int i = 0; i < VOICE_HARMONICS; i++) {
            cplx *cell = &cells[tick * VOICE_HARMONICS + i];
            *cell = (*cell - shared * cell_at(cells, tick - 1, i)) / pivot;
        }
    }
    for (int tick = VOICE_TICKS - 2; tick >= 0; tick--)
        for (int i = 0; i < VOICE_HARMONICS; i++)
            cells[tick * VOICE_HARMONICS + i] -= ratios[tick] * cell_at(cells, tick + 1, i);
}

void harmonics_analyse(const harmonic_basis *b, const cplx *samples, cplx cells[VOICE_CELLS])
{
    for (int span = 0; span <= VOICE_TICKS; span++)
        match_span(b, span, samples, cells);
    undo_overlap(cells);
}
