/* The signals to draw, read from CSV or a sound file. */
#ifndef SCOPE_TRACES_H
#define SCOPE_TRACES_H

#include <stdio.h>
#include <string.h>

#include <stillphone.h>

enum { MOST_CHANNELS = 4, SAMPLES_A_SECOND = 400, MOST_SAMPLES = 4000000 };

/* Starts zeroed. */
typedef struct {
    int channels;
    long count;
    float (*samples)[MOST_CHANNELS]; /* NaN where one is missing */
    char taken[2560];                /* which rows and columns of a table, in words */
} traces;

#define REFUSE(error, ...) (snprintf((error)->text, sizeof(error)->text, __VA_ARGS__), false)
#define SAY(t, ...) snprintf(strchr((t)->taken, 0), sizeof(t)->taken - strlen((t)->taken), __VA_ARGS__)

bool traces_add(traces *t, const float *sample, still_error *error);
/* Sound is averaged down to SAMPLES_A_SECOND. False with an empty error if the file is not sound. */
bool traces_read_sound(traces *t, const char *path, still_error *error);
/* Columns of words are left out, and one of times places the rows. */
bool traces_read_csv(traces *t, FILE *file, still_error *error);

typedef struct {
    double time;
    float values[MOST_CHANNELS];
} timed_row;

/* A table's rows as they were read. Starts zeroed. */
typedef struct {
    int channels;
    long count;
    timed_row *at;
} timed_rows;

bool timed_rows_add(timed_rows *rows, const timed_row *row, still_error *error);
bool timed_rows_rise(const timed_rows *rows, bool strictly);
/* A sample for each row. */
bool traces_take_rows(traces *t, const timed_rows *rows, still_error *error);
/* The times rise, and count in units of so many seconds; 0 if they are no seconds. */
bool traces_take_timed(traces *t, const timed_rows *rows, double unit_s, still_error *error);

#endif
