#include "line/spoken/features.h"

#include "line/spoken/syllable.h"

#define LOWEST_BAND_HZ 300.0
#define HIGHEST_BAND_HZ 3600.0
#define WARP_HZ 1200.0 /* The bands are evenly spaced well below this, and geometrically well above it. */
#define BAND_SHARE 0.06
#define COMB_FROM_HZ 100
#define COMB_WIDTH_HZ 2000
#define PITCH_STEP 0.02
#define PITCH_SCALE 0.3F
#define VOICING_SCALE 8.0F
#define LEAST_POWER 1e-12F

static double triangle(int band, double hz)
{
    const double low = LOWEST_BAND_HZ + WARP_HZ, high = HIGHEST_BAND_HZ + WARP_HZ;
    const double warped = low * pow(high / low, band / (FEATURE_BANDS - 1.0));
    return fmax(1 - fabs(hz + WARP_HZ - warped) / fmax(SPOKEN_PITCH_HZ, BAND_SHARE * warped), 0);
}

bool feature_meter_open(feature_meter *m, still_error *error)
{
    for (int n = 0; n < FEATURE_WINDOW; n++)
        m->window[n] = (float)pow(sin(TAU / 2 * (n + 0.5) / FEATURE_WINDOW), 2);
    for (int bin = 0; bin < FEATURE_BINS; bin++) {
        const double hz = (double)bin * NARROWBAND_HZ / FEATURE_FFT;
        for (int band = 0; band < FEATURE_BANDS; band++)
            m->triangles[band][bin] = (float)triangle(band, hz);
        m->comb_weights[bin] = (float)pow(sin(TAU / 2 * clamp((hz - COMB_FROM_HZ) / COMB_WIDTH_HZ, 0, 1)), 2);
        for (int i = 0; i < FEATURE_PITCHES; i++) {
            const int above_usual = i - FEATURE_PITCHES / 2;
            const double pitch_hz = SPOKEN_PITCH_HZ * exp(PITCH_STEP * above_usual);
            m->combs[i][bin] = m->comb_weights[bin] * (float)cos(TAU * hz / pitch_hz);
        }
    }
    m->fft = fft_create(FEATURE_FFT, false, error);
    return m->fft != NULL;
}

static void measure_pitch(const feature_meter *m, const float power[FEATURE_BINS], features *f)
{
    float roots[FEATURE_BINS], matches[FEATURE_PITCHES];
    for (int bin = 0; bin < FEATURE_BINS; bin++)
        roots[bin] = sqrtf(sqrtf(power[bin]));
    const float whole = dot(roots, m->comb_weights, FEATURE_BINS);
    for (int i = 0; i < FEATURE_PITCHES; i++)
        matches[i] = dot(roots, m->combs[i], FEATURE_BINS) / whole;
    int best = 1;
    for (int i = 2; i < FEATURE_PITCHES - 1; i++)
        best = matches[i] > matches[best] ? i : best;
    const int above_usual = best - FEATURE_PITCHES / 2;
    f->pitch = PITCH_SCALE * ((float)above_usual + peak_offset(matches + best));
    f->voicing = VOICING_SCALE * matches[best];
}

features features_at(const feature_meter *m, const float *middle)
{
    cplx piece[FEATURE_FFT] = {0}, spectrum[FEATURE_FFT];
    for (int n = 0; n < FEATURE_WINDOW; n++)
        piece[n] = m->window[n] * middle[n - FEATURE_WINDOW / 2];
    fft_run(m->fft, piece, spectrum);
    float power[FEATURE_BINS];
    for (int bin = 0; bin < FEATURE_BINS; bin++)
        power[bin] = power_of(spectrum[bin]) + LEAST_POWER;
    features f;
    for (int band = 0; band < FEATURE_BANDS; band++)
        f.levels[band] = logf(dot(power, m->triangles[band], FEATURE_BINS));
    measure_pitch(m, power, &f);
    return f;
}

void feature_meter_close(feature_meter *m)
{
    fft_destroy(m->fft);
}
