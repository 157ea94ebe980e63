/* Paints the lines of an SSTV picture: roughly as each comes, and with care once all have. */
#ifndef RX_SSTV_CANVAS_H
#define RX_SSTV_CANVAS_H

#include "codec/pixels.h"
#include "line/sstv/scan.h"

typedef struct {
    const sstv_mode *mode;
    still_picture *picture;
    float *planes[3]; /* red, green and blue, or luma and the red and blue chroma */
    double short_ms;
    float either[SSTV_MOST_LINES]; /* Robot 36: how much each line's mark says that it has the blue chroma */
    bool blue_first, dead[SSTV_MOST_LINES]; /* the second: it is filled in from its neighbours */
    bool studio;                            /* its levels */
    float usual_power;                      /* of a line whose pulse was heard */
    bool quiet;                             /* most lines have little noise */
    scan scan;
} canvas;

canvas *canvas_create(const sstv_mode *mode);
/* The track's latest line. */
void canvas_paint(canvas *c, const iq_buffer *t, track *k);
/* All its lines anew, from `top_line` down. Returns how many pixels had no signal and are concealed. */
int canvas_finish(canvas *c, const iq_buffer *t, track *k, int top_line);
void canvas_destroy(canvas *c);

#endif
