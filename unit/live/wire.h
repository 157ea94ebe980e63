/* The demonstration's line: one direction of it, through the simulated line, at the pace of the clock. One
 * thread may write to it while another reads. */
#ifndef UNIT_LIVE_WIRE_H
#define UNIT_LIVE_WIRE_H

#include "host/port/port.h"
#include "line/sim.h"

typedef struct wire wire;

wire *wire_create(const sim_settings *line, still_error *error);
/* Closing the port does nothing. */
port *wire_end(wire *w, bool sending);
/* The noise is set against a signal at `level_db`. */
void wire_set_noise(wire *w, double level_db, double snr_db);
void wire_destroy(wire *w);

#endif
