/* The program's help. --help has what most people need, and --help-all has every option and mode. The man
 * page and the shell's completion are made from the latter. */
#ifndef UNIT_CLI_HELP_H
#define UNIT_CLI_HELP_H

#include <stdio.h>

#include "unit/cli/options.h"

typedef enum { HELP_NONE, HELP_BRIEF, HELP_ALL } help_extent;

/* The most that any of the words asks for, up to a "--". */
help_extent help_asked_by(int count, char **words);
void help_print_program(FILE *to, const command *const *commands, int count, help_extent extent);
void help_print_command(const command *c, help_extent extent);

#endif
