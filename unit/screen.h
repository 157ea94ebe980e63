/* Keeps a composite signal of a changing picture running into a file or pipe.
 *
 * Beside a recording it keeps to the recording's time. Beside a live line it keeps to the clock, in a thread
 * of its own, so that a slow reader never holds up the sound. */
#ifndef UNIT_SCREEN_H
#define UNIT_SCREEN_H

#include "codec/television.h"
#include "line/port/sample_writer.h"
#include "unit/options.h"

typedef struct screen screen;

/* What --standard and the rate options ask for. */
const tv_standard *screen_standard(const options *o);
double screen_rate_hz(const options *o);
still_monitor *screen_monitor(const options *o, still_error *error);
/* Headerless, unless the name ends in .wav. */
sample_writer *screen_writer(const options *o, const char *path, stopper stop, still_error *error);

/* All of these take NULL as a screen that is not there. */
screen *screen_open(const options *o, bool live, still_error *error);
void screen_show(screen *s, const still_picture *picture);
/* Runs the signal up to a time of the recording. A failure is a warning, and ends the signal. */
void screen_advance(screen *s, double seconds);
/* False if the signal had failed, other than by its reader leaving. */
bool screen_close(screen *s);

#endif
