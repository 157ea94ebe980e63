/* What the unit tests share. */
#ifndef TESTS_SUPPORT_KIT_H
#define TESTS_SUPPORT_KIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "codec/random.h"
#include "unit/measure/simulation.h"

#define assert_between(value, least, most) check_between(value, least, most, #value, __LINE__)
void check_between(double value, double least, double most, const char *what, int line);

/* Soft blobs, sharp edges and a little grain: it codes and conceals much as a photograph does. */
still_picture *kit_scene(still_shape shape, uint64_t seed);
still_picture *kit_noise(still_shape shape, uint64_t seed);
recording kit_record(const still_picture *picture, const char *mode);
sim_settings kit_line(const char *preset);

typedef struct {
    bool found;
    still_report report; /* without its picture */
    difference difference;
} kit_result;

kit_result kit_judge(outcome *got, const still_picture *sent);
kit_result kit_cross(const still_picture *picture, const recording *sound, sim_settings line);
/* Receives the sound with no line between, in blocks of random sizes up to `most`. */
kit_result kit_hear(const still_picture *picture, const float *samples, size_t count, int most);

#endif
