#include "line/voice/frame.h"

#include <stdlib.h>

enum {
    TAPS = 32,
    PHASES = 256, /* Rounding time to this is 45 dB down at the top of the band. */
    ROOM = FRAME_KEPT_SAMPLES + 8 * VOICE_PERIOD,
};

struct frame_source {
    fft *whole, *forward, *inverse;
    float kernels[PHASES][TAPS];
    int64_t first; /* the position of sound[0] */
    int count;
    float sound[ROOM];
    cplx in[FRAME_SAMPLES], out[FRAME_SAMPLES];
};

frame_source *frame_source_create(still_error *error)
{
    frame_source *f = allocate(1, sizeof *f, error);
    if (!f)
        return NULL;
    f->count = VOICE_PERIOD;
    f->first = -VOICE_PERIOD;
    f->whole = fft_create(FRAME_SAMPLES, false, error);
    f->forward = fft_create(FRAME_BINS, false, error);
    f->inverse = fft_create(FRAME_BINS, true, error);
    if (f->whole && f->forward && f->inverse)
        return f;
    frame_source_destroy(f);
    return NULL;
}

void frame_source_write(frame_source *f, int64_t position, const float *samples, int count)
{
    if (position != f->first + f->count) {
        f->count = VOICE_PERIOD;
        f->first = position - VOICE_PERIOD;
        memset(f->sound, 0, VOICE_PERIOD * sizeof *f->sound);
    }
    if (f->count + count > ROOM) {
        const int dropped = f->count - FRAME_KEPT_SAMPLES;
        memmove(f->sound, f->sound + dropped, FRAME_KEPT_SAMPLES * sizeof *f->sound);
        f->first += dropped;
        f->count = FRAME_KEPT_SAMPLES;
    }
    memcpy(f->sound + f->count, samples, (size_t)count * sizeof *samples);
    f->count += count;
}

const float *frame_source_at(const frame_source *f, int64_t position)
{
    return f->sound + (position - f->first);
}

/* They are made when they are first needed, since most sounds never need them. */
static void make_kernels(frame_source *f)
{
    for (int phase = 0; phase < PHASES; phase++)
        for (int i = 0; i < TAPS; i++) {
            const double time = i + 1 - TAPS / 2.0 - (phase + 0.5) / PHASES;
            f->kernels[phase][i] = (float)(sinc(time) * kaiser(2 * time / TAPS, 5));
        }
}

static float sample_at(const frame_source *f, double time)
{
    const double start = time - (double)f->first + 1 - TAPS / 2.0;
    if (!(start >= 0 && start < f->count - TAPS + 1))
        return 0;
    const size_t fine = (size_t)(int64_t)(start * PHASES);
    return dot(f->sound + fine / PHASES, f->kernels[fine % PHASES], TAPS);
}

void frame_take(frame_source *f, frame_place place, cplx frame[FRAME_BINS])
{
    enum { PIVOT = FRAME_LEAD + FRAME_PIVOT, EDGE = 128 };
    if (f->kernels[0][TAPS / 2] == 0)
        make_kernels(f);
    const double step = -TAU * place.shift_hz / VOICE_RATE_HZ;
    const cplx turn = phasor(step);
    cplx tuning = phasor(-step * PIVOT);
    for (int n = 0; n < VOICE_PERIOD; n++) {
        const float edge = min_float((float)min_int(n + 1, VOICE_PERIOD - n) / EDGE, 1);
        f->in[n] = tuning * (edge * sample_at(f, place.time + (n - PIVOT) * place.stretch));
        tuning *= turn;
    }
    memset(f->in + VOICE_PERIOD, 0, (FRAME_SAMPLES - VOICE_PERIOD) * sizeof *f->in);
    fft_run(f->whole, f->in, f->out);
    memcpy(frame, f->out, FRAME_BINS * sizeof *frame);
}

void frame_source_destroy(frame_source *f)
{
    if (!f)
        return;
    fft_destroy(f->whole);
    fft_destroy(f->forward);
    fft_destroy(f->inverse);
    free(f);
}

void frame_advance(cplx frame[FRAME_BINS], double seconds, double radians)
{
    const cplx step = phasor(TAU * FRAME_BIN_HZ * seconds);
    cplx turn = phasor(-radians);
    for (int bin = 0; bin < FRAME_BINS; bin++) {
        frame[bin] *= turn;
        turn *= step;
    }
}

void frame_of_cells(frame_source *f, const harmonic_basis *b, const cplx cells[VOICE_CELLS],
                    cplx frame[FRAME_BINS])
{
    memset(f->in, 0, FRAME_BINS * sizeof *f->in);
    harmonics_synthesise(b, cells, f->in + FRAME_LEAD / 2);
    fft_run(f->forward, f->in, frame);
}

void frame_to_cells(frame_source *f, const harmonic_basis *b, const cplx frame[FRAME_BINS],
                    cplx cells[VOICE_CELLS])
{
    fft_run(f->inverse, frame, f->out);
    harmonics_analyse(b, f->out + FRAME_LEAD / 2, cells);
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        cells[cell] *= 1.0F / FRAME_BINS;
}

void frame_to_time(frame_source *f, const cplx frame[FRAME_BINS], cplx samples[FRAME_BINS])
{
    fft_run(f->inverse, frame, samples);
}

/* Three moving averages in a row. The sums are in double, as the values span many decades. */
void frame_smooth(float values[FRAME_BINS], int bins)
{
    double sums[FRAME_BINS + 1];
    for (int pass = 0; pass < 3; pass++) {
        sums[0] = 0;
        for (int i = 0; i < FRAME_BINS; i++)
            sums[i + 1] = sums[i] + values[i];
        for (int i = 0; i < FRAME_BINS; i++) {
            const int from = max_int(i - bins, 0), to = min_int(i + bins + 1, FRAME_BINS);
            values[i] = (float)(sums[to] - sums[from]) / (float)(to - from);
        }
    }
}
