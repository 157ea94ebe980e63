/* Turns the sound of `any` into LLRs, a burst at a time.
 *
 *     sync detector -> acquisition -> tracker -> demapper -> sink
 *
 * The detector always runs. A burst that it finds, and that is not of the sound being followed, starts an
 * acquisition. Once that has the header, the tracker goes back through the last 30 s to the first burst that
 * it can find, learning the path on the way, and then forwards for good. So the time that a header takes is
 * not lost. A burst counts only if its index and its header are those expected: sounds never mix.
 *
 * So there are two small state machines, each with a tracker of its own, and both may run at once:
 *
 *     search: idle -> (a detection) -> back a few bursts -> forwards -> (the header) -> idle, starting the
 * lock lock:   idle -> back to the first burst -> forwards, giving bursts to the sink -> (the last) -> idle
 *
 * Either also goes idle after too many bursts are missed. Each reads at most one burst each time that
 * any_demodulate() is called, so that catching up never holds up a live line. */
#ifndef LINE_ANY_DEMODULATOR_H
#define LINE_ANY_DEMODULATOR_H

#include "line/any/burst.h"

typedef struct {
    const any_header *header;
    int index;
    double start_seconds;
    line_figures figures;
    /* Only if the sink wants the picture; else `rows` is 0: */
    int rows;
    int8_t llrs[ANY_MOST_ROWS][RAPTOR_LANES]; /* in LLR_STEPS */
    float information;                        /* the bits that they hold, if they are honest */
    float preview[2 * ANY_PREVIEW_CELLS], preview_weights[2 * ANY_PREVIEW_CELLS]; /* for sketch_add() */
} any_burst;

typedef struct {
    bool (*wants)(void *user, const any_burst *burst); /* asked when it has only its header, index and time */
    void (*take)(void *user, const any_burst *burst);
    void (*sensed)(void *user); /* certainly a burst, but one whose header is not yet known */
    void *user;
    scope *scope;
} any_sink;

typedef struct any_demodulator any_demodulator;

any_demodulator *any_demodulator_create(any_sink sink, still_error *error);
/* At most a period's samples. `position` may skip ahead. */
void any_demodulate(any_demodulator *d, int64_t position, const float *samples, int count);
/* Catches up, and tries a burst that was cut short. */
void any_demodulator_flush(any_demodulator *d);
void any_demodulator_destroy(any_demodulator *d);

#endif
