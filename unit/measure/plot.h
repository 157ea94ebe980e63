/* Draws graphs as SVG. Labels are the program's own words, and are not escaped. */
#ifndef UNIT_MEASURE_PLOT_H
#define UNIT_MEASURE_PLOT_H

#include "codec/buffer.h"

typedef struct {
    const char *label;
    double least, most;
    bool logarithmic;
} plot_axis;

typedef struct {
    buffer svg;
    plot_axis x, y;
    bool dark; /* as an oscilloscope's screen */
    int series;
    const char *colour;
    bool pen_down;
} plot;

/* Set x, y and dark first. */
void plot_begin(plot *p, const char *title);
/* Starts a line through the points that follow. A NULL name keeps it out of the legend. */
void plot_line(plot *p, const char *name, bool dashed);
void plot_point(plot *p, double x, double y);
void plot_line_end(plot *p);
/* Draws a dot in the last line's colour, unless y is NaN, and a bar from `low` to `high`. */
void plot_mark(plot *p, double x, double y, double low, double high);
bool plot_save(plot *p, const char *path, still_error *error);

#endif
