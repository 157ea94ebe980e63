/* The lines of a text file in UTF-8, UTF-16 or Latin-1, as valid UTF-8. */
#ifndef SAMPLES_SCOPE_LINES_H
#define SAMPLES_SCOPE_LINES_H

#include <stdbool.h>
#include <stdio.h>

enum { MOST_LINE = 1024, LONGEST_LINE = MOST_LINE - 5 }; /* A line of the second length may have been cut. */

/* All but `file` start at 0. */
typedef struct {
    FILE *file;
    enum { UNKNOWN, BYTES, UTF16_LITTLE, UTF16_BIG } encoding;
    unsigned char ahead[4];
    int waiting; /* bytes in `ahead` */
    long last;
} line_reader;

/* Full-width signs, a typeset minus and the digits of other scripts become ASCII. False at the end of the
 * file. */
bool read_line(line_reader *reader, char line[MOST_LINE]);
/* Copies as many whole characters as fit. */
void copy_text(char *to, size_t size, const char *from);

#endif
