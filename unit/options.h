/* The command line. Every option is described once, in options.c; a command lists the ones that it takes. */
#ifndef UNIT_OPTIONS_H
#define UNIT_OPTIONS_H

#include "codec/picture.h"
#include "line/sim.h"
#include "rx/monitor.h"
#include "tx/source.h"

typedef enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE, EXIT_NO_PICTURE, EXIT_DAMAGED } exit_status;

typedef struct {
    double from, to, step; /* all NaN if not given; step is 0 for a single figure */
} sweep;

typedef struct {
    char **arguments;
    int argument_count;
    const char *output, *mode, *device, *input_device, *serial, *exec, *csv, *plot;
    const char *monitor, *scope, *scope_line, *caption;
    int port, repeat, rate_hz, baud, count, trials, video_rate_hz, frames;
    const char *ptt, *sms, *sms_text, *modem;
    double ptt_lead_s, ptt_tail_s, vox_s, threshold, area_percent, hold_s, sms_every_s, sms_timeout_s;
    int modem_baud;
    enum { RULE_ROOM = 1, RULE_ORIGINAL } rule;
    still_standard standard;
    still_window window;
    still_samples samples;
    double seconds, level_db, timeout_s, signal_db, skip_s;
    bool raw, json, quiet, colour, demo, send;
    still_shape shape;
    sweep snr;
    sim_settings line;
    bool line_given;
} options;

typedef struct {
    const char *name, *usage, *summary;
    const char *options; /* their names, separated by spaces; "LINE" is all those of the simulated line */
    const char *examples;
    int least_arguments, most_arguments;
    exit_status (*run)(const options *o);
} command;

/* argv[0] is the command's name. *help is set if help was asked for. */
bool options_parse(const command *c, int argc, char **argv, options *o, bool *help, still_error *error);
/* One option by its name. `o` keeps `value`. */
bool options_take(const command *c, const char *name, const char *value, options *o, still_error *error);
void options_print_help(const command *c);

#endif
