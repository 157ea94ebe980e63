/* Finds and decodes the frames of all the fast modes.
 *
 *     baseband -> sync detector -> cells -> channel estimate <-> demapper <-> LDPC decoder -> sink
 *
 * After a good frame it also tries where its neighbours should be, so a frame whose known symbol was lost
 * still comes through. */
#ifndef LINE_OFDM_DEMODULATOR_H
#define LINE_OFDM_DEMODULATOR_H

#include "line/ofdm/modes.h"

typedef struct {
    const ofdm_mode *mode;
    const uint8_t *bytes; /* NULL if the frame was heard but not understood */
    size_t size;
    double start_seconds, seconds, quality_db;
    line_figures figures;
} ofdm_frame;

typedef struct {
    /* Returns how many frames like it are to follow, or -1 if it is no good. */
    int (*take)(void *user, const ofdm_frame *frame);
    void *user;
    scope *scope;
} ofdm_sink;

typedef struct ofdm_demodulator ofdm_demodulator;

ofdm_demodulator *ofdm_demodulator_create(ofdm_sink sink, still_error *error);
/* `position` may skip ahead. */
void ofdm_demodulate(ofdm_demodulator *d, int64_t position, const float *samples, int count);
/* Tries the frames that were cut short. */
void ofdm_demodulator_flush(ofdm_demodulator *d);
void ofdm_demodulator_destroy(ofdm_demodulator *d);

#endif
