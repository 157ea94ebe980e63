/* The arithmetic that the modems and the simulated line share. */
#ifndef LINE_DSP_H
#define LINE_DSP_H

#include <complex.h>
#include <math.h>
#include <string.h>

#include "codec/base.h"

/* Each modem works at one of these two rates. */
enum { NARROWBAND_HZ = 8000, WIDEBAND_HZ = 16000 };
/* The band of a telephone line. */
enum { BAND_LOW_HZ = 300, BAND_HIGH_HZ = 3400, BAND_HZ = BAND_HIGH_HZ - BAND_LOW_HZ };

typedef float complex cplx;

/* Four floats at a time, on any processor: the compiler picks SSE, NEON or plain code. */
typedef float quad __attribute__((vector_size(16)));

static inline quad quad_load(const float *from)
{
    quad q;
    memcpy(&q, from, sizeof q);
    return q;
}

static inline void quad_store(float *to, quad q)
{
    memcpy(to, &q, sizeof q);
}

static inline float quad_sum(quad q)
{
    return (q[0] + q[2]) + (q[1] + q[3]);
}

static inline cplx cplx_of(float re, float im)
{
    return __builtin_complex(re, im);
}

static inline cplx phasor(double radians)
{
    return cplx_of((float)cos(radians), (float)sin(radians));
}

static inline float power_of(cplx z)
{
    return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}

/* `count` is a multiple of 8. */
static inline float dot(const float *a, const float *b, int count)
{
    quad even = {0}, odd = {0};
    for (int i = 0; i < count; i += 8) {
        even += quad_load(a + i) * quad_load(b + i);
        odd += quad_load(a + i + 4) * quad_load(b + i + 4);
    }
    return quad_sum(even + odd);
}

static inline double db_to_amplitude(double db)
{
    return pow(10, db / 20);
}

static inline double power_to_db(double ratio)
{
    return 10 * log10(fmax(ratio, 1e-12));
}

static inline double sinc(double x)
{
    return fabs(x) < 1e-9 ? 1 : sin(TAU / 2 * x) / (TAU / 2 * x);
}

/* The Kaiser window, for x from -1 to 1. A filter with this window stops about 9 * (beta + 1) dB. */
double kaiser(double x, double beta);

/* The filter for a baseband of 4000 samples a second. It is flat to 1600 Hz, and 60 dB down from 2400 Hz,
 * whence it would fold into the band. */
enum { HALF_BAND_TAPS = 40 };
double half_band(double time);

/* Where a parabola through a peak and its two neighbours is highest, in steps from the peak. */
static inline float peak_offset(const float *peak)
{
    const float curvature = max_float(2 * peak[0] - peak[-1] - peak[1], 1e-6F);
    return clampf((peak[1] - peak[-1]) / 2 / curvature, -1, 1);
}

/* Changes their order. */
float median(float *values, int count);

/* The last `length` samples of a signal, oldest first, always in one piece. */
typedef struct {
    float *samples; /* [2 * length] */
    int length, next;
} history;

static inline const float *history_push(history *h, float sample)
{
    h->samples[h->next] = h->samples[h->next + h->length] = sample;
    h->next = h->next + 1 == h->length ? 0 : h->next + 1;
    return h->samples + h->next;
}

/* The latest points that a demodulator saw, for a constellation display. Their mean power is about 1. */
enum { SCOPE_POINTS = 256 };
typedef struct {
    cplx points[SCOPE_POINTS];
    unsigned count; /* ever added */
} scope;

static inline void scope_add(scope *s, cplx point)
{
    s->points[s->count++ % SCOPE_POINTS] = point;
}

/* What a demodulator has measured. */
typedef struct {
    double snr_db, shift_hz, clock_ppm;
} line_figures;

#endif
