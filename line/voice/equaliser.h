/* Learns a path's lasting response from the syllables that crossed it, and undoes it.
 *
 * Model: in each bin of a frame, heard = response x sent + noise. What was sent is known only in part, so the
 * response is fitted by expectation-maximisation: each syllable leaves a lesson, the sums of
 *
 *     heard x conj(E[sent]),   E[|sent|^2]   and   |heard|^2,
 *
 * and the response is the first over the second, summed over the neighbouring syllables. A syllable's own
 * lesson is left out, so the fit cannot flatter it. The response is then taken to the delay domain, a band at
 * a time, where each delay is shrunk by the share of its power that is noise (a Wiener filter). A codec so
 * gets a short response and a room a long one. The equaliser is the linear one with the least squared error.
 */
#ifndef LINE_VOICE_EQUALISER_H
#define LINE_VOICE_EQUALISER_H

#include "line/voice/frame.h"

typedef struct {
    cplx cross[FRAME_BINS];
    float sent[FRAME_BINS], heard[FRAME_BINS];
} lesson;

/* `mean` is the frame of the cells' expected values. `doubts` are the cells' variances. Both include sizes.
 */
void lesson_learn(lesson *l, const voice_syllable *s, const cplx heard[FRAME_BINS],
                  const cplx mean[FRAME_BINS], const float doubts[VOICE_CELLS]);
void lesson_add(lesson *sum, const lesson *l, float weight);

enum { EQUALISER_BAND_BINS = 512 };

typedef struct {
    fft *forward, *inverse; /* of EQUALISER_BAND_BINS */
    float window[EQUALISER_BAND_BINS];
    cplx response[FRAME_BINS];
    cplx filter[FRAME_BINS];
    float passed[FRAME_BINS]; /* filter x response, smoothed over a cell's width: from 0 to 1 */
} equaliser;

bool equaliser_open(equaliser *e, still_error *error);
/* Makes it do nothing, for a path of which nothing is known. Only the band of the narrowest path is then
 * expected to pass: cells in a quiet stop band would look the surest of all, and lead the estimates astray.
 */
void equaliser_reset(equaliser *e);
void equaliser_fit(equaliser *e, const lesson *sum);
void equaliser_close(equaliser *e);

#endif
