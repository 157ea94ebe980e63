#include <errno.h>
#include <stdio.h>

#include "codec/spelling.h"
#include "unit/cli/cli.h"

static const command *const commands[] = {
    &send_command,    &receive_command, &loopback_command, &line_command,  &measure_command, &compare_command,
    &capture_command, &monitor_command, &unit_command,     &watch_command, &devices_command};

/* Modes that follow each other with one purpose are listed together. */
static void print_modes(FILE *to, const tx_family *family)
{
    for (int i = 0, listed = 0; family->name(i); i++, listed++) {
        if (i == 0 || family->purpose(i) != family->purpose(i - 1)) {
            fprintf(to, "%s  %s:", i ? "\n" : "", family->purpose(i));
            listed = 0;
        }
        fprintf(to, "%s %s", listed % 9 ? "" : "\n   ", family->name(i));
    }
    fputs("\n", to);
}

static void print_overview(FILE *to)
{
    fputs("stillphone sends pictures, texts and files over anything that carries sound.\n\n"
          "Usage: stillphone COMMAND [OPTION...]\n\nCommands:\n",
          to);
    for (int i = 0; i < COUNT(commands); i++)
        fprintf(to, "  %-9s  %.*s\n", commands[i]->name, (int)strcspn(commands[i]->summary, "\n"),
                commands[i]->summary);
    fputs("\nModes:\n", to);
    print_modes(to, &tx_bursts);
    for (int f = 0; tx_family_at(f); f++)
        if (tx_family_at(f) != &tx_bursts)
            print_modes(to, tx_family_at(f));
    fputs("\nTry `stillphone send photo.jpg --mode voice -o call.wav`, then `stillphone receive call.wav`.\n"
          "`stillphone COMMAND --help` has options and examples.\n",
          to);
}

static exit_status run(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    bool help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "help") == 0;
    if (strcmp(argv[1], "--version") == 0) {
        puts("stillphone " STILL_VERSION);
        return EXIT_DONE;
    }
    if (help && argc == 2) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    spelling guess = {.word = argv[1 + help]};
    for (int i = 0; i < COUNT(commands); i++) {
        spelling_offer(&guess, commands[i]->name);
        if (strcmp(argv[1 + help], commands[i]->name) != 0)
            continue;
        options o;
        still_error error;
        if (!options_parse(commands[i], argc - 1, argv + 1, &o, &help, &error))
            return misused("%s", error.text);
        if (help)
            options_print_help(commands[i]);
        return help ? EXIT_DONE : commands[i]->run(&o);
    }
    if (*guess.meant)
        return misused("there is no command '%s'; did you mean %s?", guess.word, guess.meant);
    return misused("there is no command '%s'; `stillphone --help` lists them", argv[1 + help]);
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
