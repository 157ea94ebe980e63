/* A real line: out of one sound card and into another. The sound goes through the simulated line first, so
 * its noise and its damage cross the cards with it. */
#ifndef UNIT_MEASURE_CARD_LINE_H
#define UNIT_MEASURE_CARD_LINE_H

#include "codec/buffer.h"
#include "unit/cli/options.h"
#include "unit/measure/simulation.h"

static inline bool card_line_is_wanted(const options *o)
{
    return o->device || o->input_device;
}

/* What came back, beside any picture. */
typedef struct {
    int channels, rate_hz;
    buffer frames; /* of floats; the caller frees it */
} card_recording;

/* As simulation_run(), in real time. Being interrupted is no failure. */
bool card_line_run(const options *o, const recording *sound, const sim_settings *line, outcome *got,
                   still_error *error);
bool card_line_record(const options *o, const recording *sound, const sim_settings *line,
                      card_recording *heard, still_error *error);

#endif
