#include "unit/cli/help.h"

#include "station/mode_table.h"
#include "unit/cli/option_table.h"

enum { MODES_A_LINE = 9 };

help_extent help_asked_by(int count, char **words)
{
    help_extent extent = HELP_NONE;
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (strcmp(words[i], "--help-all") == 0)
            return HELP_ALL;
        if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0)
            extent = HELP_BRIEF;
    }
    return extent;
}

/* Modes that follow each other with one purpose are listed together. */
static void print_modes(FILE *to, help_extent extent)
{
    fputs("\nModes:", to);
    const char *purpose = "";
    mode_row row;
    for (int i = 0, listed = 0; mode_table_row(i, &row) && (row.is_everyday || extent == HELP_ALL); i++) {
        if (strcmp(row.purpose, purpose) != 0) {
            fprintf(to, "\n  %s:", row.purpose);
            purpose = row.purpose;
            listed = 0;
        }
        fprintf(to, "%s %s", listed++ % MODES_A_LINE ? "" : "\n   ", row.name);
    }
    fputs("\n", to);
}

static void print_option(const option_row *row)
{
    char left[80];
    snprintf(left, sizeof left, "%s--%.*s %s", strncmp(row->name, "output", 6) == 0 ? "-o, " : "",
             (int)strcspn(row->name, "/"), row->name, row->value ? row->value : "");
    printf("  %-28s  %s\n", left, row->help);
}

static void print_groups(const command *c, int first)
{
    const option_row *row;
    for (int group = 0; option_heading(group); group++)
        for (int i = first, shown = 0; (row = option_of(c, i)); i++) {
            if (option_group(row) != group)
                continue;
            if (!shown++)
                printf("\n%s:\n", option_heading(group));
            print_option(row);
        }
}

static void print_command(const command *c, help_extent extent)
{
    printf("Usage: stillphone %s %s\n\n%s\n\nOptions:\n", c->name, c->usage, c->summary);
    const int everyday = option_everyday_count(c);
    for (int i = 0; i < everyday; i++)
        print_option(option_of(c, i));
    if (extent == HELP_ALL)
        print_groups(c, everyday);
    printf("\nExamples:\n%s", c->examples);
}

void help_print_command(const command *c, help_extent extent)
{
    print_command(c, extent);
    if (extent == HELP_ALL && option_named(c, "--mode"))
        print_modes(stdout, extent);
    if (!option_of(c, option_everyday_count(c)))
        return;
    if (extent == HELP_ALL)
        printf("\n`stillphone %s --help` has only the everyday options.\n", c->name);
    else
        printf("\n`stillphone %s --help-all` has more options.\n", c->name);
}

void help_print_program(FILE *to, const command *const *commands, int count, help_extent extent)
{
    fputs("stillphone sends pictures, texts and files over anything that carries sound.\n\n"
          "Usage: stillphone COMMAND [OPTION...]\n\nCommands:\n",
          to);
    for (int i = 0; i < count; i++)
        fprintf(to, "  %-9s  %.*s\n", commands[i]->name, (int)strcspn(commands[i]->summary, "\n"),
                commands[i]->summary);
    print_modes(to, extent);
    if (extent != HELP_ALL) {
        fputs("\nTry `stillphone send photo.jpg --mode auto -o call.wav`, then `stillphone receive "
              "call.wav`.\n"
              "`stillphone COMMAND --help` has options and examples.\n"
              "`stillphone --help-all` has every option, and the modes for known lines and for SSTV.\n",
              to);
        return;
    }
    for (int i = 0; i < count; i++) {
        puts("");
        print_command(commands[i], extent);
    }
}
