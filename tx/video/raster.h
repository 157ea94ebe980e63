/* Turns timed lines of composite signal into a picture: clamps, scales by the sync height, takes the colour
 * subcarrier out if there is a burst, and weaves two fields. */
#ifndef TX_VIDEO_RASTER_H
#define TX_VIDEO_RASTER_H

#include "codec/pixels.h"
#include "codec/television.h"
#include "tx/video/sync.h"

typedef struct {
    const waveform *wave;
    const sync_line *lines; /* a ring */
    long ring;
    double period;
    const tv_standard *tv;
    int fields;
    int parity[2];
    long frame_start[2]; /* in the ring, of line 1 */
} raster;

/* The part of the signal that a picture is taken from. */
typedef enum {
    RASTER_PICTURE,  /* all of it, less the blank lines under the hardware's own picture */
    RASTER_ORIGINAL, /* the 128 lines after the first 16, as the hardware took them */
    RASTER_SCREEN,   /* all that a television shows */
} raster_window;

still_picture *raster_take(const raster *r, raster_window part, still_shape shape, still_error *error);

#endif
