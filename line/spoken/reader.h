/* Turns a spoken syllable into an LLR for each of its bits.
 *
 * Model: the path multiplies the spectrum by a colour that changes slowly, and by a gain for each syllable.
 * Both are measured, as means of the levels, and taken off. What else a vocoder does is far from linear, and
 * is left to a network. For each step that has the features of seven moments around it, the step's number,
 * and what is known of the path. */
#ifndef LINE_SPOKEN_READER_H
#define LINE_SPOKEN_READER_H

#include "line/spoken/features.h"
#include "line/spoken/network.h"
#include "line/spoken/syllable.h"

/* The moments are half a step apart. */
enum { READER_MOMENTS_AROUND = 3, READER_MOMENTS = 2 * (SPOKEN_STEPS + READER_MOMENTS_AROUND) - 1 };
/* It needs this many samples before the start of a syllable, and no more than a period from there on. */
enum { READER_SAMPLES_BEFORE = READER_MOMENTS_AROUND * SPOKEN_STEP / 2 - SPOKEN_STEP + FEATURE_WINDOW / 2 };

/* The mean and the deviation of each band's level. */
typedef struct {
    float colour[FEATURE_BANDS], spread[FEATURE_BANDS];
} spoken_path;

/* Its levels have the syllable's gain taken off. */
typedef struct {
    features moments[READER_MOMENTS];
    spoken_path path; /* as far as this one shows it */
} measured_syllable;

void spoken_measure(const feature_meter *meter, const float *start, measured_syllable *s);
/* Whether a gap has cut into it, so that it says little of the path. */
bool spoken_is_broken(const measured_syllable *s);
/* Moves the path by that share towards what the syllable shows. */
void spoken_follow_path(spoken_path *path, const measured_syllable *s, float share);
/* The LLRs are by slot, and still scrambled. */
void spoken_read(network *n, const measured_syllable *s, const spoken_path *path, float llrs[SPOKEN_BITS]);

#endif
