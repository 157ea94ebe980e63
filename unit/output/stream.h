/* The pictures of `send --every`: the newest from a camera or from a file that changes, or those of a film at
 * its own times. A thread takes and codes each just before it is due, so that the sound never waits for it.
 * Times are the line's. */
#ifndef UNIT_OUTPUT_STREAM_H
#define UNIT_OUTPUT_STREAM_H

#include "station/driver.h"
#include "unit/cli/options.h"

typedef struct stream stream;

/* It gives the first picture, so that what is wrong is known before the line is taken. The options outlive
 * it. */
stream *stream_open(const options *o, const plan *how, outgoing *first, still_error *error);
/* Call it before each step of the driver. It gives the station the next picture when that is due and the
 * station is idle. DRIVER_ENDED means that the last has gone. */
driver_status stream_feed(stream *s, driver *d, still_error *error);
void stream_close(stream *s);

#endif
