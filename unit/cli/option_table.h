/* The description of every option: for parsing, checking and help. */
#ifndef UNIT_CLI_OPTION_TABLE_H
#define UNIT_CLI_OPTION_TABLE_H

#include "unit/cli/options.h"

typedef enum {
    TAKES_NOTHING,
    TAKES_TEXT,
    TAKES_WHOLE,
    TAKES_NUMBER,
    TAKES_CHOICE,  /* one of the words in `value`; stored as an enum, counting from 1 */
    TAKES_RATE,    /* of sound or, if it is in megahertz, of video */
    TAKES_SETTING, /* the setting of the same name, which station/settings.h reads */
    TAKES_SWEEP,
    TAKES_ECHO,
    TAKES_SPAN,
    TAKES_SEED,
    TAKES_PRESET,
    TAKES_CROP,
} option_kind;

typedef struct {
    const char *name; /* a suffix after "/" tells apart rows that commands describe differently */
    const char *value;
    option_kind kind;
    size_t offset; /* in `options` */
    double least, most;
    const char *help;
} option_row;

/* NULL after the last that the command takes. */
const option_row *option_of(const command *c, int index);
/* The one that a word such as "--mode=any" or "-o" names; NULL if the command takes none such. */
const option_row *option_named(const command *c, const char *word);
/* --help shows only so many of them. --help-all goes on with the rest, by groups. */
int option_everyday_count(const command *c);
/* NULL after the last group. */
const char *option_heading(int group);
int option_group(const option_row *row);
bool option_is_of_line(const option_row *row);

#endif
