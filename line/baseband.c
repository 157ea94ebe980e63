#include "line/baseband.h"

#include <stdlib.h>

enum {
    PHASES = 128,            /* rounding time to 1/128 sample is 50 dB down across the telephone band */
    CYCLE = WIDEBAND_HZ / 50 /* samples after which the oscillator repeats */
};

struct baseband {
    int scale; /* its samples for each at NARROWBAND_HZ */
    int taps, keep;
    int64_t first; /* the position of re[0] */
    int count;
    float cosine[CYCLE], sine[CYCLE];
    float *kernels, *re, *im;
    float memory[];
};

baseband *baseband_create(const baseband_design *design, still_error *error)
{
    const int scale = design->is_wideband ? WIDEBAND_HZ / NARROWBAND_HZ : 1;
    const int taps = scale * design->taps, keep = scale * design->keep;
    const size_t kernels = (size_t)PHASES * (size_t)taps, room = 2 * (size_t)keep;
    baseband *b = allocate(1, sizeof *b + (kernels + 2 * room) * sizeof(float), error);
    if (!b)
        return NULL;
    b->scale = scale;
    b->taps = taps;
    b->keep = keep;
    b->kernels = b->memory;
    b->re = b->kernels + kernels;
    b->im = b->re + room;
    for (int i = 0; i < CYCLE; i++) {
        const cplx turn = phasor(-TAU * design->centre_hz * i / (scale * NARROWBAND_HZ));
        b->cosine[i] = crealf(turn);
        b->sine[i] = cimagf(turn);
    }
    for (int phase = 0; phase < PHASES; phase++)
        for (int i = 0; i < b->taps; i++)
            b->kernels[phase * b->taps + i] =
                (float)(design->kernel((i + 1 - b->taps / 2.0 - (phase + 0.5) / PHASES) / scale) / scale);
    return b;
}

void baseband_write(baseband *b, int64_t position, const float *samples, int count)
{
    if (position != b->first + b->count || !b->count) {
        b->count = b->taps; /* of silence, so that the first samples can be asked for */
        b->first = position - b->count;
        memset(b->re, 0, (size_t)b->count * sizeof *b->re);
        memset(b->im, 0, (size_t)b->count * sizeof *b->im);
    }
    if (b->count + count > 2 * b->keep) {
        const int dropped = b->count - b->keep;
        memmove(b->re, b->re + dropped, (size_t)b->keep * sizeof *b->re);
        memmove(b->im, b->im + dropped, (size_t)b->keep * sizeof *b->im);
        b->first += dropped;
        b->count = b->keep;
    }
    for (int done = 0, turn = (int)(position % CYCLE); done < count; turn = 0) {
        const int part = min_int(count - done, CYCLE - turn);
        float *restrict re = b->re + b->count, *restrict im = b->im + b->count;
        for (int i = 0; i < part; i++) {
            re[i] = samples[done + i] * b->cosine[turn + i];
            im[i] = samples[done + i] * b->sine[turn + i];
        }
        b->count += part;
        done += part;
    }
}

double baseband_now(const baseband *b)
{
    return ((double)(b->first + b->count) - b->taps / 2.0 - 1) / b->scale;
}

cplx baseband_at(const baseband *b, double time)
{
    const double start = time * b->scale - (double)b->first + 1 - b->taps / 2.0;
    if (!(start >= 0 && start < b->count - b->taps + 1))
        return 0;
    const size_t fine = (size_t)(int64_t)(start * PHASES), at = fine / PHASES;
    const float *kernel = b->kernels + fine % PHASES * (size_t)b->taps;
    /* Two dot products in one pass, as this is the innermost loop of every mode. */
    const float *re = b->re + at, *im = b->im + at;
    quad even_re = {0}, odd_re = {0}, even_im = {0}, odd_im = {0};
    for (int i = 0; i < b->taps; i += 8) {
        const quad even = quad_load(kernel + i), odd = quad_load(kernel + i + 4);
        even_re += even * quad_load(re + i);
        even_im += even * quad_load(im + i);
        odd_re += odd * quad_load(re + i + 4);
        odd_im += odd * quad_load(im + i + 4);
    }
    return cplx_of(quad_sum(even_re + odd_re), quad_sum(even_im + odd_im));
}

void baseband_destroy(baseband *b)
{
    free(b);
}
