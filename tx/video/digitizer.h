/* The digitizer: takes pictures from a composite signal. It counts the lines between field syncs to tell 625,
 * 525 and 312 apart, and tells the fields apart by whether their sync begins a line or halves one. */
#ifndef TX_VIDEO_DIGITIZER_H
#define TX_VIDEO_DIGITIZER_H

#include "tx/video/raster.h"

enum { DIGITIZER_BLOCK = 8192 };

typedef struct digitizer digitizer;

digitizer *digitizer_create(double rate_hz, still_shape shape, raster_window window, still_error *error);
/* Gives the room for the next samples, up to DIGITIZER_BLOCK of them. */
float *digitizer_room(digitizer *d);
/* A count of 0 ends the signal. */
void digitizer_add(digitizer *d, size_t count);
/* Works through what it has. True as soon as a picture is ready: every field, or every other if they are
 * woven. */
bool digitizer_advance(digitizer *d);
still_picture *digitizer_take(digitizer *d, still_shape shape, still_error *error);
/* The time at which the ready picture began. */
double digitizer_seconds(const digitizer *d);
bool digitizer_found_sync(const digitizer *d);
void digitizer_destroy(digitizer *d);

#endif
