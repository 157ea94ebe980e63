/* Rates a real line as it is: its level, its SNR, its response, and the mode that suits it.
 *
 * The first three come from a comb of equal tones. In the spectrum of what is heard, the bins at the tones
 * hold the signal, and those half way between them the noise and the distortion. A room's echoes do not show
 * in that, so the mode is found by trying each, from the quickest on. */
#ifndef UNIT_MEASURE_LINE_RATING_H
#define UNIT_MEASURE_LINE_RATING_H

#include "unit/measure/card_line.h"

enum { RATING_STEP_HZ = 250, RATING_TONES = 28 };

typedef struct {
    double level_db, snr_db;          /* of the sound as it arrives */
    double response_db[RATING_TONES]; /* at each multiple of the step, against the strongest */
    const char *mode;                 /* NULL if none came through */
    double mode_s;                    /* in which it brought the picture */
} line_rating;

/* It fails if nothing comes back. */
bool line_rating_make(line_rating *r, const options *o, const still_picture *picture, still_error *error);
void line_rating_print(const line_rating *r);
void line_rating_json(const line_rating *r, buffer *json);

#endif
