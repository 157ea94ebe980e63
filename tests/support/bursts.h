/* Bursts of `any` with random data, as its detector and tracker are given them. */
#ifndef TESTS_SUPPORT_BURSTS_H
#define TESTS_SUPPORT_BURSTS_H

#include "line/any/tracker.h"
#include "line/sim.h"

enum { BURSTS = 24, BURSTS_LEAD = 3000, BURSTS_SAMPLES = BURSTS_LEAD + (BURSTS + 1) * ANY_PERIOD };

typedef struct {
    float samples[BURSTS_SAMPLES];
    part_header header;
    baseband *sound;
    burst_reader reader;
} bursts;

/* The bursts start after BURSTS_LEAD samples, and cross that line. With `silent` there is only its noise. */
bursts *bursts_create(sim_settings line, bool silent);
/* Makes the baseband, after any change to the samples. */
void bursts_mix_down(bursts *b);
/* The time of a burst, on a line that has no delay. */
double bursts_time(int index);
void bursts_destroy(bursts *b);

#endif
