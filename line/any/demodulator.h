/* Turns the sound of `any` into LLRs, a burst at a time.
 *
 *     sync detector -> search (search.h) -> lock (lock.h) -> sink
 *
 * The detector always runs. A burst that it finds, and that is not of the sound being followed, starts a
 * search for the header. Once that is known, the lock goes back through the last 30 s, and then forwards for
 * good.
 *
 * The search and the lock are state machines, each with a tracker of its own, and both may run at once. Each
 * reads at most one burst each time that any_demodulate() is called, so that catching up never holds up a
 * live line. */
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
/* Takes at most a period's samples. `position` may skip ahead. */
void any_demodulate(any_demodulator *d, int64_t position, const float *samples, int count);
/* Catches up, and tries a burst that was cut short. */
void any_demodulator_flush(any_demodulator *d);
void any_demodulator_destroy(any_demodulator *d);

#endif
