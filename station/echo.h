/* Tells a station's own sound, come back, from the far end's.
 *
 * Comparing pictures is not enough, as both ends may send the test card at once. So each item opens with a
 * signature, a moment of random sound that no other has. If that is heard, the line echoes. Time is that of
 * the input. */
#ifndef STATION_ECHO_H
#define STATION_ECHO_H

#include "codec/random.h"
#include "line/dsp.h"
#include "rx/rx.h"
#include "station/outgoing.h"

#define ECHO_SIGNATURE_SECONDS 0.128
enum { ECHO_MOST_SAMPLES = 2048, ECHO_REMEMBERED = 4 };
/* The signature is the sum of tones from 400 to 3200 Hz, one for each cycle that fits in it. */
enum { ECHO_FIRST_TONE = 51, ECHO_TONES = 358 };

typedef struct {
    double from_s, to_s, delay_s;
    bool heard;
    /* What was sent: */
    int count; /* 0 if the place is empty */
    size_t lengths[STILL_MOST_ITEMS];
    uint32_t photographs[STILL_MOST_ITEMS]; /* of those that sharpen, and then 0 */
    still_picture *picture;                 /* NULL unless the sound is the picture itself */
} echo_record;

/* It starts zeroed, and must not be copied. */
typedef struct {
    cplx tones[ECHO_TONES];            /* the amplitude and phase of each */
    float expected[ECHO_MOST_SAMPLES]; /* the signature at the input's rate */
    int length;
    float store[2 * ECHO_MOST_SAMPLES];
    history past;
    echo_record sent[ECHO_REMEMBERED]; /* the latest first */
} echo;

/* An item begins, with a new signature. `rate_hz` is that of the input. */
void echo_begin(echo *e, rng *random, const outgoing *what, int rate_hz, double seconds);
/* A size of this photograph goes with the item. */
void echo_add_photograph(echo *e, uint32_t photograph);
/* The signature, at a time from its start. Its RMS is 1, and it is 0 past its end. */
float echo_signature_at(const echo *e, double seconds);
/* The item is still being sent at this time. */
void echo_extend(echo *e, double seconds);
/* Whether the signature may yet be heard. */
bool echo_is_listening(const echo *e, double seconds);
void echo_hear(echo *e, const float *samples, size_t count, double seconds);
bool echo_is_own(const echo *e, const still_report *report);
void echo_forget(echo *e);

#endif
