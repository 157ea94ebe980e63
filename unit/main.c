#include <errno.h>
#include <stdio.h>

#include "codec/spelling.h"
#include "unit/cli/cli.h"
#include "unit/cli/help.h"

static const command *const commands[] = {
    &send_command,    &receive_command, &loopback_command, &line_command,  &measure_command, &compare_command,
    &capture_command, &monitor_command, &unit_command,     &watch_command, &devices_command};

static exit_status refuse_command(const char *word)
{
    spelling guess = {.word = word};
    for (int i = 0; i < COUNT(commands); i++)
        spelling_offer(&guess, commands[i]->name);
    if (*guess.meant)
        return misused("there is no command '%s'; did you mean %s?", word, guess.meant);
    return misused("there is no command '%s'; `stillphone --help` lists them", word);
}

static exit_status run_command(const command *c, int argc, char **argv)
{
    options o;
    still_error error;
    return options_parse(c, argc, argv, &o, &error) ? c->run(&o) : misused("%s", error.text);
}

static exit_status run(int argc, char **argv)
{
    if (argc < 2) {
        help_print_program(stderr, commands, COUNT(commands), HELP_BRIEF);
        return EXIT_USAGE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("stillphone " STILL_VERSION);
        return EXIT_DONE;
    }
    const bool starts_with_help = strcmp(argv[1], "help") == 0 || help_asked_by(1, argv + 1);
    const help_extent asked = help_asked_by(argc - 1, argv + 1);
    const help_extent help = starts_with_help && !asked ? HELP_BRIEF : asked;
    const char *name = argv[starts_with_help ? 2 : 1];
    if (!name) {
        help_print_program(stdout, commands, COUNT(commands), help);
        return EXIT_DONE;
    }
    for (int i = 0; i < COUNT(commands); i++) {
        if (strcmp(name, commands[i]->name) != 0)
            continue;
        if (!help)
            return run_command(commands[i], argc - 1, argv + 1);
        help_print_command(commands[i], help);
        return EXIT_DONE;
    }
    return refuse_command(name);
}

int main(int argc, char **argv)
{
    console_begin();
    const exit_status status = run(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != EXIT_FAILED) {
        warn("standard output: %s", strerror(errno));
        return EXIT_FAILED;
    }
    return (int)status;
}
