/* The monitor: makes a monochrome composite video signal from a picture, a field at a time and without end.
 * Samples are 16-bit, with blanking at 0 and 1 V at 32767. The signal starts at line 1. */
#ifndef STILL_MONITOR_H
#define STILL_MONITOR_H

#include <stddef.h>

#include "../codec/picture.h"

typedef struct still_monitor still_monitor;

typedef enum still_standard { STILL_PAL = 1, STILL_NTSC, STILL_ORIGINAL } still_standard;

/* The rate is from 2.5 to 200 MHz. The screen starts black. */
STILL_API still_monitor *still_monitor_create(still_standard standard, double rate_hz, still_error *error);
/* The picture is copied, and is on the screen from the next field on. */
STILL_API bool still_monitor_show(still_monitor *monitor, const still_picture *picture, still_fit fit,
                                  still_error *error);
/* The next field's samples, which are valid until the next call. */
STILL_API const int16_t *still_monitor_field(still_monitor *monitor, size_t *count);
STILL_API void still_monitor_destroy(still_monitor *monitor);

#endif
