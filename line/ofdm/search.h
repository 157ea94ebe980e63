/* Looks for the known symbol of every mode, at any time and up to 100 Hz off.
 *
 * It multiplies each carrier by its neighbour's conjugate. That cancels the line's response, echoes and all,
 * and leaves the known signs and one common angle, which is the symbol's place in the window. */
#ifndef LINE_OFDM_SEARCH_H
#define LINE_OFDM_SEARCH_H

#include "line/ofdm/modes.h"

/* What is believed about a frame. */
typedef struct {
    const ofdm_mode *mode;
    int symbols;             /* 0 until it is known */
    double time;             /* at which the known symbol's guard ends, in samples of the line */
    double offset_hz, clock; /* of the centre frequency; the receiver's samples for each of the sender's */
    float strength;
} sighting;

typedef struct ofdm_search ofdm_search;

ofdm_search *ofdm_search_create(void (*found)(void *user, const sighting *s), void *user, still_error *error);
/* Takes the baseband sample of this time; they are two samples of the line apart. */
void ofdm_search_push(ofdm_search *s, cplx sample, int64_t time);
void ofdm_search_destroy(ofdm_search *s);

#endif
