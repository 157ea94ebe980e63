/* The sync detector of the fast modes: finds a frame's known symbol at any time, and up to 100 Hz off tune.
 *
 * Model: a window that starts d samples early has  heard[k] = response[k] known[k] exp(-2 pi i k d / size).
 * The response changes little from one carrier to the next. So in
 *
 *     sum over k of  unit(heard[k+1] conj(heard[k])) known[k+1] known[k]
 *
 * it cancels, echoes and all (differential correlation), and every term has the one angle that d gives. The
 * sum's size says that the symbol is there, and its angle where. It is taken four times a symbol, at every
 * half carrier of offset. */
#ifndef LINE_OFDM_DETECTOR_H
#define LINE_OFDM_DETECTOR_H

#include "line/ofdm/modes.h"

/* A frame's place in time and in frequency. It is rough at first, and gets better as the frame is decoded. */
typedef struct {
    const ofdm_mode *mode;
    int symbols;             /* 0 until it is known */
    double time;             /* at which the known symbol's guard ends, in samples of the line */
    double offset_hz, clock; /* of the centre frequency; the receiver's samples for each of the sender's */
    float strength;          /* of the correlation, against what noise gives */
} frame_sync;

typedef struct ofdm_detector ofdm_detector;

ofdm_detector *ofdm_detector_create(void (*found)(void *user, const frame_sync *s), void *user,
                                    still_error *error);
/* Takes the baseband sample of this time; they are two samples of the line apart. */
void ofdm_detect(ofdm_detector *s, cplx sample, int64_t time);
void ofdm_detector_destroy(ofdm_detector *s);

#endif
