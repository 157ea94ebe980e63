#include "cells.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

char separator_of(const char *line, bool one_heading)
{
    const char *plain = strchr(line, '\t') ? "\t" : strchr(line, ';') ? ";" : strchr(line, '|') ? "|" : NULL;
    if (plain)
        return *plain;
    line += strspn(line, " ");
    const size_t first = strcspn(line, " ");
    const char *second = line + first + strspn(line + first, " ");
    const bool only_figures = !line[strspn(line, "0123456789+-.,eE ")];
    if (*second && line[first - 1] != ',' && *second != ',' && (only_figures || !strchr(line, ',')))
        return ' ';
    return one_heading && !strchr(line, '.') && strchr(line, ',') == strrchr(line, ',') &&
                   !is_word(line + (*line == '"'))
               ? ';'
               : ',';
}

bool is_missing(const char *cell)
{
    static const char *const names[] = {"",     "nan", "-nan", "na",       "n/a",       "#n/a", "null",
                                        "none", "inf", "-inf", "infinity", "-infinity", "-",    "--"};
    const size_t length = strcspn(cell, " ");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strlen(names[i]) == length && strncasecmp(cell, names[i], length) == 0)
            return !cell[length + strspn(cell + length, " ")];
    return false;
}

bool is_word(const char *cell)
{
    return (isalpha((unsigned char)*cell) || (unsigned char)*cell > 127) && !is_missing(cell);
}

/* Such as 0:01.5, 12:00:01.5 and 2024-05-01T12:00:01Z, whose date is left aside. */
static double clock_in(const char *text)
{
    const char *at = strchr(text, ':');
    while (at > text && isdigit((unsigned char)at[-1]))
        at--;
    double seconds = 0;
    for (char *end;; at = end + 1) {
        seconds = 60 * seconds + strtod(at, &end);
        if (end == at || *end != ':')
            return end == at ? NAN : seconds;
    }
}

static double number_in(const char *cell)
{
    char text[64], *end;
    snprintf(text, sizeof text, "%s", cell);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    const double value =
        strchr(text, ':') && !is_word(text) ? (end = strchr(text, 0), clock_in(text)) : strtod(text, &end);
    return end != text && !end[strspn(end, " ")] && value < 1e30 && value > -1e30 ? value : NAN;
}

void split(char *line, char separator, row *r)
{
    *r = (row){0};
    char *to = line;
    for (int column = 0; column < MOST_COLUMNS && line; column++) {
        line += strspn(line, " ");
        r->cells[column] = to;
        for (bool quoted = false; *line && (quoted || *line != separator); line++) {
            quoted ^= *line == '"';
            if (*line != '"' && (*line != ' ' || to > r->cells[column]))
                *to++ = *line;
        }
        line = *line ? line + 1 : NULL;
        *to++ = 0;
        r->values[column] = number_in(r->cells[column]);
        r->count = *r->cells[column] ? column + 1 : r->count;
        r->numbers += !isnan(r->values[column]);
        r->words += is_word(r->cells[column]);
    }
}
