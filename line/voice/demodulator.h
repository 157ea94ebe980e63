/* Turns the sound of `voice` into LLRs, a syllable at a time.
 *
 *     melody detector -> sync search -> run (equaliser, estimator, header) -> sink
 *
 * The detector always runs. A sighting that the sync search confirms starts a run, unless one is going well:
 *
 *     idle --(sync cells)--> going back --(the sound's start)--> going forwards --(its end, or misses)-->
 * idle
 *
 * So the time that it took to notice the sound is not lost. Syllables go to the sink once the header is read,
 * and go again when they have been read better. It reads at most one syllable each time that
 * voice_demodulate() is called, so that catching up never holds up a live line. */
#ifndef LINE_VOICE_DEMODULATOR_H
#define LINE_VOICE_DEMODULATOR_H

#include "line/voice/syllable.h"

typedef struct {
    const voice_header *header;
    uint32_t index;
    bool again; /* It has been given before. */
    double start_seconds, end_seconds;
    line_figures figures;
    /* The rows from the top of the band that hold next to nothing are left out. */
    int rows;
    int8_t llrs[VOICE_MOST_ROWS][RAPTOR_LANES]; /* in LLR_STEPS */
    float information;                          /* the bits that they hold, if they are honest */
    float preview[2 * VOICE_PREVIEW_CELLS], preview_weights[2 * VOICE_PREVIEW_CELLS]; /* for sketch_add() */
} heard_syllable;

typedef enum {
    VOICE_SIGN_UNREAD,  /* a syllable whose header is not yet known */
    VOICE_SIGN_NEWER,   /* a syllable of a later version */
    VOICE_SIGN_HURRIED, /* the melody, too fast for its pitch */
} voice_sign;

typedef struct {
    /* If it has no use for more of a sound, that is not read again. */
    bool (*take)(void *user, const heard_syllable *syllable);
    void (*sensed)(void *user, voice_sign sign);
    void *user;
    scope *scope;
} voice_sink;

typedef struct voice_demodulator voice_demodulator;

voice_demodulator *voice_demodulator_create(voice_sink sink, still_error *error);
/* Takes at most a period's samples. `position` may skip ahead. */
void voice_demodulate(voice_demodulator *d, int64_t position, const float *samples, int count);
/* Catches up, and tries a syllable that was cut short. */
void voice_demodulator_flush(voice_demodulator *d);
void voice_demodulator_destroy(voice_demodulator *d);

#endif
