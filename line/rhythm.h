/* Notices the rhythm of bursts in the level of a sound. It is all that a vocoder leaves of those that need
 * their waveform, and so tells the user why nothing comes.
 *
 * Model: level[t] = pattern[t mod period] + noise, in dB. The pattern is a running mean over the periods. The
 * rhythm is there if the pattern foretells most of the level's variance, and is that of a long sound and one
 * short, deep rest. A drum has short sounds, and speech keeps no time. */
#ifndef LINE_RHYTHM_H
#define LINE_RHYTHM_H

#include "line/bursts.h"

enum { RHYTHM_HOP = 64 }; /* Every period is a whole number of these, at NARROWBAND_HZ. */

typedef struct {
    int hops;           /* in a period */
    int place, samples; /* in that, and in the hop */
    float energy;       /* of the hop so far */
    float loudest_db;   /* lately */
    float mean_db, variance, error_variance;
    float pattern_db[BURST_MOST_SAMPLES / WIDE_SAMPLES_A_NARROW / RHYTHM_HOP];
} rhythm;

rhythm rhythm_start(double period_s);
/* True if a period has ended in this sound, and the rhythm is there. */
bool rhythm_hear(rhythm *r, const burst_input *sound);

#endif
