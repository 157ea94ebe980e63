/* Finds the table in a CSV file, between any titles and footers, and tells its times from its signals. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cells.h"
#include "lines.h"
#include "traces.h"

enum { MOST_TITLE_LINES = 200, NAME = 24 };

typedef enum { SIGNAL, TIMES, LEFT_OUT } role;

typedef struct {
    char separator;
    int headings; /* cells in the last row of words */
    bool bare;    /* that row had no separator but spaces */
    role roles[MOST_COLUMNS];
    char names[MOST_COLUMNS][NAME];
    int time_column; /* -1 for none */
    bool guessed;    /* it has no name, and is times only if it always rises */
    bool labelled;   /* the rows of data start with words */
    int columns;
    long line, first_line, last_line, footer_line;
    timed_rows rows;
} table;

static bool starts_with_one_of(const char *cell, const char *words)
{
    char word[20] = " ";
    size_t length = 0;
    cell += strspn(cell, "'#*_ ");
    for (; length + 3 < sizeof word && isalpha((unsigned char)cell[length]); length++)
        word[length + 1] = (char)tolower((unsigned char)cell[length]);
    word[length + 1] = ' ';
    return strstr(words, word) && !isdigit((unsigned char)cell[length]);
}

/* Seconds in one of the column's units; 0 if it only counts. */
static double time_unit(const char *name)
{
    return starts_with_one_of(name, " sample index ")        ? 0
           : strstr(name, "ms") || strstr(name, "milli")     ? 1e-3
           : strstr(name, "us") || strstr(name, "\xC2\xB5s") ? 1e-6
                                                             : 1;
}

static void take_headings(table *t, const row *r)
{
    static const char *const times = " t s ms sec secs seconds time timestamp elapsed sample index zeit ";
    for (int i = 0; i < MOST_COLUMNS; i++) {
        const char *cell = i < r->count ? r->cells[i] : "";
        const bool units = t->headings == r->count && *t->names[i]; /* a second row of headings */
        if (starts_with_one_of(cell, times) || !units)
            t->roles[i] = starts_with_one_of(cell, times) ? TIMES : !i && !*cell ? LEFT_OUT : SIGNAL;
        if (!units || t->roles[i] == TIMES)
            copy_text(t->names[i], NAME, cell);
        for (char *c = t->names[i]; *c; c++)
            *c = (char)(iscntrl((unsigned char)*c) ? '?' : *c);
    }
    t->headings = r->count;
}

static void choose_columns(table *t, const row *r)
{
    int signals = 0, first = -1;
    t->time_column = -1;
    for (int i = 0; i < r->count; i++) {
        if (is_word(r->cells[i]) || (t->roles[i] == TIMES && isnan(r->values[i])))
            t->roles[i] = LEFT_OUT;
        else if (strchr(r->cells[i], ':'))
            t->roles[i] = TIMES;
        if (t->roles[i] == TIMES && (t->time_column < 0 || time_unit(t->names[t->time_column]) == 0))
            t->time_column = i;
        first = first < 0 && t->roles[i] == SIGNAL ? i : first;
        signals += t->roles[i] == SIGNAL;
    }
    t->labelled = is_word(r->cells[0]);
    t->guessed = t->time_column < 0 && signals > 1 &&
                 (!*t->names[first] || starts_with_one_of(t->names[first], " x unnamed column "));
    if (t->guessed)
        t->roles[t->time_column = first] = TIMES;
    t->first_line = t->line;
}

/* The rows above the data, and its first, tell how it is laid out. Returns whether this is the first. */
static bool read_head(table *t, char *line, row *r)
{
    const bool bare = !strpbrk(line, ",;\t|");
    t->separator = separator_of(line, t->bare);
    split(line, t->separator, r);
    if (r->numbers && (!r->words || (r->count <= t->headings && !is_word(r->cells[0])))) {
        if (t->bare && t->headings != r->count) { /* a title, or headings that hold spaces */
            memset(t->names + (t->roles[0] == TIMES), 0, sizeof t->names - NAME);
            memset(t->roles + 1, 0, sizeof t->roles - sizeof *t->roles);
        }
        choose_columns(t, r);
        return true;
    }
    if (r->count) {
        take_headings(t, r);
        t->bare = bare;
    }
    return false;
}

/* A Markdown fence or rule, or a comment among the data. */
static bool is_decoration(const table *t, const char *line)
{
    line += strspn(line, " \"");
    return strncmp(line, "```", 3) == 0 || strncmp(line, "~~~", 3) == 0 ||
           (strstr(line, "---") && !line[strspn(line, "-|:+ ,;\t\"")]) ||
           (t->first_line && line[0] == '#' && !starts_with_one_of(line, " n "));
}

static bool is_footer(const table *t, const row *r)
{
    const char *first = r->cells[t->separator == '|' && !*r->cells[0] && r->count > 1];
    first += strspn(first, "*_");
    return starts_with_one_of(first, " total totals sum summe mean average min max count ") ||
           (!t->labelled && is_word(first) && !isdigit((unsigned char)first[1]) && first[1]) ||
           (t->time_column >= 0 && !t->guessed && (t->time_column >= r->count || !*r->cells[t->time_column]));
}

static bool take_row(table *t, const row *r, still_error *error)
{
    if (is_footer(t, r)) {
        t->footer_line = t->footer_line ? t->footer_line : t->line;
        return true;
    }
    if (t->footer_line)
        return REFUSE(error, "line %ld is no sample, but more follow it", t->footer_line);
    timed_row sample = {.time = NAN, .values = {NAN, NAN, NAN, NAN}};
    int channels = 0;
    for (int i = 0; i < r->count; i++) {
        if (t->roles[i] != SIGNAL && i != t->time_column)
            continue;
        if (isnan(r->values[i]) && !is_missing(r->cells[i]))
            return REFUSE(error, "line %ld, column %d is not a plain number, such as -1.5", t->line, i + 1);
        if (i != t->time_column && channels == MOST_CHANNELS)
            return REFUSE(error, "line %ld has more signals than the limit of %d", t->line, MOST_CHANNELS);
        if (i == t->time_column)
            sample.time = r->values[i];
        else
            sample.values[channels++] = (float)r->values[i];
    }
    t->rows.channels = channels > t->rows.channels ? channels : t->rows.channels;
    t->columns = r->count > t->columns ? r->count : t->columns;
    t->last_line = t->line;
    return timed_rows_add(&t->rows, &sample, error);
}

/* A column that was guessed to be times, and is not, is the first signal. */
static bool take_back_guess(table *t, still_error *error)
{
    if (t->rows.channels++ == MOST_CHANNELS)
        return REFUSE(error, "line %ld has more signals than the limit of %d", t->first_line, MOST_CHANNELS);
    for (timed_row *r = t->rows.at; r < t->rows.at + t->rows.count; r++) {
        memmove(r->values + 1, r->values, sizeof r->values - sizeof *r->values);
        r->values[0] = (float)r->time;
    }
    t->roles[t->time_column] = SIGNAL;
    t->time_column = -1;
    return true;
}

static void describe(const table *t, bool timed, traces *out)
{
    SAY(out, "lines %ld to %ld", t->first_line, t->last_line);
    if (t->footer_line)
        SAY(out, ", not the footer from line %ld", t->footer_line);
    for (int i = 0, trace = 0; i < t->columns; i++) {
        SAY(out, *t->names[i] ? "; column %d (%s)" : "; column %d", i + 1, t->names[i]);
        if (t->roles[i] == SIGNAL)
            SAY(out, " is trace %d", ++trace);
        else
            SAY(out, i != t->time_column ? " is left out"
                     : timed             ? " is the time"
                                         : " is left out, as it does not rise");
    }
}

static bool read_table(table *t, FILE *file, still_error *error)
{
    char line[MOST_LINE];
    line_reader reader = {.file = file};
    for (t->line = 1; read_line(&reader, line); t->line++) {
        row r;
        if (strlen(line) >= LONGEST_LINE || (!t->first_line && t->line > MOST_TITLE_LINES))
            return REFUSE(error, "it is neither sound nor CSV with numbers");
        if (is_decoration(t, line))
            continue;
        if (t->first_line)
            split(line, t->separator, &r);
        if ((t->first_line || read_head(t, line, &r)) && r.count && !take_row(t, &r, error))
            return false;
    }
    return !ferror(file) || REFUSE(error, "it cannot be read");
}

bool traces_read_csv(traces *out, FILE *file, still_error *error)
{
    table t = {.time_column = -1};
    bool fine = read_table(&t, file, error);
    const bool timed = fine && t.time_column >= 0 && timed_rows_rise(&t.rows, t.guessed);
    fine = fine && (timed || !t.guessed || take_back_guess(&t, error));
    describe(&t, timed, out);
    fine = fine && (timed ? traces_take_timed(out, &t.rows, time_unit(t.names[t.time_column]), error)
                          : traces_take_rows(out, &t.rows, error));
    free(t.rows.at);
    return fine;
}
