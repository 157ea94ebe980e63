/* The linear part of the simulated line: channel filter, tilt, echo, room, fading and frequency shift. */
#ifndef LINE_SIM_FILTER_H
#define LINE_SIM_FILTER_H

#include "line/sim.h"

typedef struct sim_filter sim_filter;

sim_filter *sim_filter_create(const sim_settings *settings, uint64_t seed, still_error *error);
float sim_filter_run(sim_filter *f, float sample);
size_t sim_filter_tail(const sim_filter *f);
void sim_filter_destroy(sim_filter *f);

#endif
