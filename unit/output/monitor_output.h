/* Keeps a composite signal of a changing picture running into a file or pipe.
 *
 * Beside a recording it keeps to the recording's time. Beside a live line it keeps to the clock, in a thread
 * of its own, so that a slow reader never holds up the sound. */
#ifndef UNIT_OUTPUT_MONITOR_OUTPUT_H
#define UNIT_OUTPUT_MONITOR_OUTPUT_H

#include "host/video_writer.h"
#include "unit/cli/options.h"

typedef struct monitor_output monitor_output;

/* What --standard and the rate options ask for. */
const tv_standard *monitor_output_standard(const options *o);
double monitor_output_rate_hz(const options *o);
still_monitor *monitor_output_monitor(const options *o, still_error *error);
video_writer *monitor_output_writer(const options *o, const char *path, stopper stop, still_error *error);

/* All of these take NULL as a screen that is not there. */
monitor_output *monitor_output_open(const options *o, bool live, still_error *error);
void monitor_output_show(monitor_output *s, const still_picture *picture);
/* Runs the signal up to a time of the recording. A failure is a warning, and ends the signal. */
void monitor_output_advance(monitor_output *s, double seconds);
/* False if the signal had failed, other than by its reader leaving. */
bool monitor_output_close(monitor_output *s);

#endif
