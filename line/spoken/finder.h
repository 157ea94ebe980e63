/* Finds where spoken syllables start, each by itself.
 *
 * Every 8 ms a network looks back over four traces: the level, how much the envelope is changing, the pitch
 * and the voicing. It gives the log of the odds that they show a rest and then a whole syllable. A peak in
 * that is a sighting. Speech can peak too, so a sighting is only a reason to read the syllable's mark. */
#ifndef LINE_SPOKEN_FINDER_H
#define LINE_SPOKEN_FINDER_H

#include "line/spoken/features.h"
#include "line/spoken/network.h"

enum { FINDER_HOP = 64, FINDER_HOPS = 54, FINDER_HOPS_BEFORE = 8 };
enum { FINDER_PEAK_HOPS = 4 }; /* A peak is higher than so many scores on each side. */
/* A sighting comes this many samples after its syllable's start, give or take a hop. */
enum {
    FINDER_LAG = (FINDER_HOPS - FINDER_HOPS_BEFORE - 1 + FINDER_PEAK_HOPS) * FINDER_HOP + FEATURE_WINDOW / 2
};

typedef struct {
    float level, change, pitch, voicing;
} finder_trace;

/* It starts zeroed, but for the network. */
typedef struct {
    network *network;
    features latest;
    finder_trace traces[FINDER_HOPS];       /* oldest first */
    float scores[2 * FINDER_PEAK_HOPS + 1]; /* likewise */
} spoken_finder;

typedef struct {
    double samples_ago; /* from the syllable's start to the end of the latest hop's window */
    float score;
} spoken_sighting;

/* Takes the features of the next hop. True if it has just passed a sighting, however poor. */
bool spoken_finder_take(spoken_finder *f, const features *hop, spoken_sighting *seen);

#endif
