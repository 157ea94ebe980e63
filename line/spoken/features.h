/* Measures a moment of sound much as a vocoder does: its envelope, its pitch, and how clearly it has one.
 *
 * A band is a triangle at least as wide as two harmonics, so that its level hardly depends on the pitch. The
 * pitch is that of the comb that best matches the spectrum, which is first flattened by taking its root. The
 * networks were trained on exactly these figures, so tests/training/features.py must change with them. */
#ifndef LINE_SPOKEN_FEATURES_H
#define LINE_SPOKEN_FEATURES_H

#include "line/fft.h"

enum { FEATURE_WINDOW = 192, FEATURE_BANDS = 20, FEATURE_PITCHES = 21 };
enum { FEATURE_FFT = 256, FEATURE_BINS = FEATURE_FFT / 2 };

/* A level that is further than this below the usual one says only that there was a gap. */
#define FEATURE_LOWEST_LEVEL (-6.0F)

typedef struct {
    float levels[FEATURE_BANDS]; /* the natural logarithm of each band's power */
    float pitch, voicing;        /* Both are scaled to vary by about 1. */
} features;

typedef struct {
    fft *fft;
    float window[FEATURE_WINDOW];
    float triangles[FEATURE_BANDS][FEATURE_BINS];
    float comb_weights[FEATURE_BINS];
    float combs[FEATURE_PITCHES][FEATURE_BINS];
} feature_meter;

bool feature_meter_open(feature_meter *m, still_error *error);
/* `middle` has half of the window on each side, at NARROWBAND_HZ. */
features features_at(const feature_meter *m, const float *middle);
void feature_meter_close(feature_meter *m);

#endif
