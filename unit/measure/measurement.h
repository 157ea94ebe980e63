/* Error rates from many trials, run on all cores. The result does not depend on how many there are. Over
 * sound cards they run one by one. */
#ifndef UNIT_MEASURE_MEASUREMENT_H
#define UNIT_MEASURE_MEASUREMENT_H

#include "unit/cli/options.h"
#include "unit/measure/simulation.h"

typedef struct {
    double rate, low, high; /* with its 95 % confidence interval */
} estimate;

/* One mode at one SNR. */
typedef struct {
    const char *mode;
    const still_picture *picture;
    const recording *sound;
    double snr_db;
    /* Results: */
    estimate bits, pixels, pictures;
    double psnr_db;
    double exact_s; /* the mean time until a picture was verified, of those that were; else NaN */
    int missed;
} measurement_point;

bool measurement_run(const options *o, measurement_point *points, int count, int trials, still_error *error);

/* The bit error rate of an ideal V.27ter receiver in white noise. */
double classic_theory(double snr_db);

bool measurement_plot_errors(const measurement_point *points, int count, const char *path,
                             still_error *error);

/* Plots several modes: the time that each takes, from the SNR at which it was always exact, with Shannon's
 * limit. */
bool measurement_plot_times(const measurement_point *points, int count, const char *path, still_error *error);

#endif
