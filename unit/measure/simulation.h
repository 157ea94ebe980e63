/* One picture sent across the simulated line and received, all in memory. */
#ifndef UNIT_MEASURE_SIMULATION_H
#define UNIT_MEASURE_SIMULATION_H

#include "codec/pixels.h"
#include "line/sim.h"
#include "rx/rx.h"
#include "tx/tx.h"

/* A transmission's sound, made once for any number of trials. */
typedef struct {
    float *samples;
    size_t count;
    int rate_hz;
} recording;

static inline double recording_seconds(const recording *r)
{
    return (double)r->count / r->rate_hz;
}

/* Reads the whole of a sound that has not been read from. */
bool recording_of(recording *r, still_tx *sound, still_error *error);
bool recording_make(recording *r, const still_picture *picture, const still_tx_options *how,
                    still_error *error);

/* The best picture that a receiver reported. Starts zeroed; the caller destroys `picture`. */
typedef struct {
    still_picture *picture; /* NULL if none came */
    still_report report;
} outcome;

/* A receiver's handler, with an outcome as its user. */
void outcome_take(void *user, const still_report *report);
/* A picture that never came counts as half its bits wrong, and as a grey one for PSNR. */
void outcome_difference(const outcome *got, const still_picture *sent, difference *sum);

/* The time from the start of a trial's sound until the picture was verified; NaN if it never was. */
double outcome_exact_seconds(const outcome *got);

/* Takes what comes out of the simulated line. False stops the sound. */
typedef bool simulation_sink(void *user, const float *samples, size_t count);

/* Plays the sound down the line, with idle line on both sides. */
bool simulation_play(const recording *sound, const sim_settings *line, simulation_sink *sink, void *user,
                     still_error *error);
/* The same into a receiver, until a picture is verified. */
bool simulation_run(const recording *sound, const sim_settings *line, outcome *got, still_error *error);

#endif
