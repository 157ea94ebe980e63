/* The signals to draw, read from CSV or a sound file. */
#ifndef SCOPE_TRACES_H
#define SCOPE_TRACES_H

#include <stdio.h>

#include <stillphone.h>

enum { MOST_CHANNELS = 4, SAMPLES_A_SECOND = 400, MOST_SAMPLES = 4000000 };

/* Starts zeroed. */
typedef struct {
    int channels;
    long count;
    float (*samples)[MOST_CHANNELS]; /* NaN where one is missing */
} traces;

#define REFUSE(error, ...) (snprintf((error)->text, sizeof(error)->text, __VA_ARGS__), false)

bool traces_add(traces *t, const float *sample, still_error *error);
/* Sound is averaged down to SAMPLES_A_SECOND. False with an empty error if the file is not sound. */
bool traces_read_sound(traces *t, const char *path, still_error *error);
/* A row is a sample. Columns of times or of words are left out. */
bool traces_read_csv(traces *t, FILE *file, still_error *error);

#endif
