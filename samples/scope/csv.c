/* Reads numbers from CSV as spreadsheets save it: UTF-8 or UTF-16; commas, semicolons or tabs; decimal
 * commas; quotes; titles above the data. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "traces.h"

enum { MOST_LINE = 1024, MOST_COLUMNS = 32 };

typedef struct {
    char *cells[MOST_COLUMNS];
    double values[MOST_COLUMNS]; /* NaN where it is no number */
    int count, numbers, words;   /* `count` leaves out empty cells at the end */
} row;

/* Only ASCII matters, so dropping zero bytes and byte-order marks reads UTF-16 too. */
static bool read_line(FILE *file, char *line, int *last)
{
    int length = 0, c;
    while ((c = getc(file)) != EOF && length < MOST_LINE - 1) {
        if (!c || (!length && c >= 0xBB))
            continue;
        const int before = *last;
        *last = c;
        if (c == '\r' || (c == '\n' && before != '\r'))
            break;
        if (c != '\n')
            line[length++] = (char)c;
    }
    line[length] = 0;
    for (char *minus; (minus = strstr(line, "\xE2\x88\x92"));) { /* a typeset one */
        minus[0] = minus[1] = ' ';
        minus[2] = '-';
    }
    return length || c != EOF;
}

static double number_in(const char *cell)
{
    char text[64], *end;
    snprintf(text, sizeof text, "%s", cell);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    const double value = strtod(text, &end);
    return end != text && !end[strspn(end, " ")] && fabs(value) < 1e30 ? value : NAN;
}

static void split(char *line, char separator, row *r)
{
    *r = (row){0};
    char *to = line;
    for (int column = 0; column < MOST_COLUMNS && line; column++) {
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
        r->words += isalpha((unsigned char)*r->cells[column]) != 0;
    }
}

static bool names_time(const char *cell)
{
    static const char *const names[] = {"t",    "s",         "ms",      "sec",    "secs",  "seconds",
                                        "time", "timestamp", "elapsed", "sample", "index", "zeit"};
    char word[16] = "";
    cell += strspn(cell, "'# ");
    for (size_t i = 0; i + 1 < sizeof word && isalpha((unsigned char)cell[i]); i++)
        word[i] = (char)tolower((unsigned char)cell[i]);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(word, names[i]) == 0 && !isdigit((unsigned char)cell[strlen(word)]))
            return true;
    return false;
}

typedef struct {
    char separator;
    int headings;                /* cells in the last row of words */
    bool left_out[MOST_COLUMNS]; /* times and remarks */
    long line;
} table;

/* The rows above the data, and its first, tell how it is laid out. Returns whether this is the first. */
static bool read_head(table *layout, char *line, row *r)
{
    const bool one_column = layout->headings == 1 && !strchr(line, '.') &&
                            strchr(line, ',') == strrchr(line, ',') &&
                            !isalpha((unsigned char)line[line[0] == '"']);
    layout->separator = *(strchr(line, '\t')                ? "\t"
                          : strchr(line, ';') || one_column ? ";"
                          : strchr(line, '|')               ? "|"
                                                            : ",");
    split(line, layout->separator, r);
    const bool first =
        r->numbers && (!r->words || (r->count <= layout->headings && !isalpha((unsigned char)*r->cells[0])));
    for (int i = 0; i < r->count; i++) {
        const char *cell = r->cells[i];
        if (first)
            layout->left_out[i] |= (isalpha((unsigned char)*cell) &&
                                    !(strchr("nNiI", *cell) && strlen(cell) == 3)) /* not NaN, n/a or inf */
                                   || strchr(cell, ':');
        else
            layout->left_out[i] =
                names_time(cell) || (!i && !*cell) || (layout->left_out[i] && layout->headings == r->count);
    }
    layout->headings = r->count && !first ? r->count : layout->headings;
    return first;
}

static bool take_row(traces *t, const table *layout, const row *r, still_error *error)
{
    float sample[MOST_CHANNELS] = {NAN, NAN, NAN, NAN};
    int channels = 0;
    for (int i = 0; i < r->count; i++) {
        if (layout->left_out[i])
            continue;
        if (channels == MOST_CHANNELS)
            return REFUSE(error, "line %ld has more signals than the limit of %d", layout->line,
                          MOST_CHANNELS);
        if (*r->cells[i] && isnan(r->values[i]))
            return REFUSE(error, "line %ld, column %d is not a plain number, such as -1.5", layout->line,
                          i + 1);
        sample[channels++] = (float)r->values[i];
    }
    t->channels = channels > t->channels ? channels : t->channels;
    return !r->count || traces_add(t, sample, error);
}

bool traces_read_csv(traces *t, FILE *file, still_error *error)
{
    char line[MOST_LINE];
    table layout = {0};
    int last = 0;
    for (layout.line = 1; read_line(file, line, &last); layout.line++) {
        row r;
        if (strlen(line) == MOST_LINE - 1 || (!t->count && layout.line > 200))
            return REFUSE(error, "it is neither sound nor CSV with numbers");
        if (t->count)
            split(line, layout.separator, &r);
        if ((t->count || read_head(&layout, line, &r)) && !take_row(t, &layout, &r, error))
            return false;
    }
    return !ferror(file) || REFUSE(error, "it cannot be read");
}
