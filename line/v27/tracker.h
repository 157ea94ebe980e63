/* Turns the V.27ter baseband into symbol decisions, coherently.
 *
 * Model: baseband = the sent symbols through an unknown filter, times exp(i phase(t)), plus noise. Four loops
 * undo it:
 *
 *     gain      keeps the power at 1
 *     clock     Gardner's detector: error = Re((x[n-1] - x[n]) conj(x[n-1/2])), into a second-order loop
 *     equaliser two taps a symbol, by least mean squares (LMS): taps += step (decision - output) conj(input)
 *     carrier   decision-directed: error = Im(output conj(decision)), into a second-order loop
 *
 * It trains on one period of the known pattern. After a break it finds clock, gain and phase again from a
 * short block of data, with the equaliser that it had. */
#ifndef LINE_V27_TRACKER_H
#define LINE_V27_TRACKER_H

#include "line/baseband.h"
#include "line/v27/v27.h"

enum {
    V27_TAPS = 32,        /* 13 ms */
    V27_REGAIN_BLOCK = 64 /* symbols that v27_regain() looks ahead */
};

typedef struct {
    double time, period; /* of the next symbol to enter the equaliser, in samples */
    float gain;          /* makes the power of the baseband 1 */
    cplx rotation, spin; /* undoes the carrier's phase; its change a symbol */
    float tap_re[V27_TAPS], tap_im[V27_TAPS];
    float line_re[4 * V27_TAPS], line_im[4 * V27_TAPS]; /* the equaliser's input slides along these */
    int line_at;
    int trained, steady; /* symbols since training and since the last break: the loops narrow with them */
    float error;         /* mean square distance from the decisions */
} v27_tracker;

typedef struct {
    cplx point; /* the four decisions lie on the diagonals, at radius 1 */
    float error;
} v27_symbol;

/* `end` is about when the last symbol of a period of the pattern came. The next symbol out starts a period.
 */
void v27_train(v27_tracker *t, const baseband *b, double end, const bool *reverses, float shift_radians);
v27_symbol v27_track(v27_tracker *t, const baseband *b, bool adapt);
/* True if the signal is there from t->time on, in which case tracking can go on. */
bool v27_regain(v27_tracker *t, const baseband *b);
line_figures v27_figures(const v27_tracker *t);

/* Quadrants count anticlockwise. */
static inline unsigned v27_quadrant(cplx point)
{
    return v27_gray((unsigned)(cimagf(point) < 0) << 1 | (crealf(point) < 0));
}

#endif
