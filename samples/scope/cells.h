/* The cells of CSV as spreadsheets save it: any separator, decimal commas, quotes. */
#ifndef SAMPLES_SCOPE_CELLS_H
#define SAMPLES_SCOPE_CELLS_H

#include <stdbool.h>

enum { MOST_COLUMNS = 32 };

typedef struct {
    char *cells[MOST_COLUMNS];
    double values[MOST_COLUMNS]; /* NaN where it is no number; a time of day is in seconds */
    int count, numbers, words;   /* `count` leaves out empty cells at the end */
} row;

/* `one_heading` says that the line above was a single cell, so that 1,5 is one number. */
char separator_of(const char *line, bool one_heading);
/* The cells point into the line, which is changed. */
void split(char *line, char separator, row *r);
/* Empty, or such as NaN and n/a. */
bool is_missing(const char *cell);
bool is_word(const char *cell);

#endif
