/* Tells a unit's own sound, come back, from the far end's.
 *
 * Comparing pictures is not enough, as both ends may send the test card at once. So each transmission opens
 * with a moment of random sound that no other has; if that is heard, the line echoes. Time is that of the
 * input. */
#ifndef STATION_ECHO_H
#define STATION_ECHO_H

#include "codec/random.h"
#include "line/dsp.h"
#include "rx/rx.h"

enum { ECHO_SIGNATURE = 1024, ECHO_REMEMBERED = 4 };

/* Starts zeroed. */
typedef struct {
    float signature[ECHO_SIGNATURE]; /* of RMS 1 */
    float store[2 * ECHO_SIGNATURE];
    history past;
    struct {
        double from_s, to_s, delay_s;
        bool heard;
        still_picture *picture;
    } sent[ECHO_REMEMBERED]; /* the latest first */
} echo;

/* A transmission begins. The caller plays the new `signature` first. */
void echo_begin(echo *e, rng *random, const still_picture *picture, double seconds);
/* The transmission is still going on at this time. */
void echo_extend(echo *e, double seconds);
void echo_hear(echo *e, const float *samples, size_t count, double seconds);
bool echo_is_own(const echo *e, const still_report *report);
void echo_forget(echo *e);

#endif
