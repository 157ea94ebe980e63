#include "line/ofdm/detector.h"

#include <stdlib.h>

#include "line/fft.h"

enum { RING = 1024, HOPS = 4, MOST_SHIFT_HZ = 100, LEAST_HOP = 32 /* divides the hop of every mode */ };
#define LEAST_STRENGTH 12.0F /* noise passes once in e^12 tries */

struct ofdm_detector {
    void (*found)(void *user, const frame_sync *s);
    void *user;
    fft *transforms[OFDM_MODES]; /* only for the first mode of each size */
    float signs[OFDM_MODES][OFDM_MOST_CARRIERS];
    unsigned count;
    cplx ring[RING];
    float products[2][2][OFDM_MOST_SIZE + 16]; /* at whole and half carriers; real and imaginary */
};

ofdm_detector *ofdm_detector_create(void (*found)(void *user, const frame_sync *s), void *user,
                                    still_error *error)
{
    ofdm_detector *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->found = found;
    s->user = user;
    for (int i = 0; i < OFDM_MODES; i++) {
        const ofdm_mode *m = &ofdm_modes[i];
        for (int k = 0; k + 1 < m->carriers; k++)
            s->signs[i][k] = (float)(ofdm_known(m, 0, 0, k) * ofdm_known(m, 0, 0, k + 1));
        int first = 0;
        while (ofdm_modes[first].size != m->size)
            first++;
        if (first == i && !(s->transforms[i] = fft_create(2 * m->size, false, error))) {
            ofdm_detector_destroy(s);
            return NULL;
        }
    }
    return s;
}

/* Only the angles count, so that a tone or a tilt cannot drown the rest. */
static void make_products(ofdm_detector *s, fft *transform, int size)
{
    cplx in[2 * OFDM_MOST_SIZE], out[2 * OFDM_MOST_SIZE];
    memset(in + size, 0, (size_t)size * sizeof *in);
    for (int i = 0; i < size; i++) { /* the signs move the centre frequency to the middle bin */
        in[i] = s->ring[(s->count - (unsigned)(size - i)) % RING] * (float)(1 - i % 2 * 2);
    }
    fft_run(transform, in, out);
    for (int i = 0; i < 2 * size; i++)
        out[i] *= 1 / sqrtf(power_of(out[i]) + 1e-20F);
    for (int i = 0; i + 2 < 2 * size; i++) {
        const cplx product = out[i + 2] * conjf(out[i]);
        s->products[i % 2][0][i / 2] = crealf(product);
        s->products[i % 2][1][i / 2] = cimagf(product);
    }
}

static void look_for(const ofdm_detector *s, int number, int64_t time)
{
    const ofdm_mode *m = &ofdm_modes[number];
    const int most = MOST_SHIFT_HZ * 2 * m->size / OFDM_BASEBAND_HZ + 1;
    const int length = (m->carriers + 6) / 8 * 8; /* the pairs of neighbours, rounded up for dot() */
    cplx best = 0;
    int best_shift = 0;
    for (int shift = -most; shift <= most; shift++) {
        const int bin = m->size + 2 * m->first + shift;
        const cplx sum = cplx_of(dot(s->signs[number], s->products[bin % 2][0] + bin / 2, length),
                                 dot(s->signs[number], s->products[bin % 2][1] + bin / 2, length));
        if (power_of(sum) > power_of(best)) {
            best = sum;
            best_shift = shift;
        }
    }
    const float strength = power_of(best) / (float)m->carriers;
    if (strength > LEAST_STRENGTH)
        s->found(s->user,
                 &(frame_sync){.mode = m,
                               .time = (double)time - 2 * (m->size - 1 + cargf(best) / TAU * m->size),
                               .offset_hz = best_shift * OFDM_BASEBAND_HZ / (2.0 * m->size),
                               .clock = 1,
                               .strength = strength});
}

void ofdm_detect(ofdm_detector *s, cplx sample, int64_t time)
{
    s->ring[s->count++ % RING] = sample;
    for (int i = 0; s->count % LEAST_HOP == 0 && i < OFDM_MODES; i++) {
        const int size = ofdm_modes[i].size;
        if (!s->transforms[i] || s->count % (unsigned)(size / HOPS))
            continue;
        make_products(s, s->transforms[i], size);
        for (int number = i; number < OFDM_MODES; number++)
            if (ofdm_modes[number].size == size)
                look_for(s, number, time);
    }
}

void ofdm_detector_destroy(ofdm_detector *s)
{
    for (int i = 0; s && i < OFDM_MODES; i++)
        fft_destroy(s->transforms[i]);
    free(s);
}
