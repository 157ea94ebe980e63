/* The command line. Every option is described once, in option_table.c; a command lists the ones that it
 * takes. */
#ifndef UNIT_CLI_OPTIONS_H
#define UNIT_CLI_OPTIONS_H

#include "host/crop.h"
#include "line/sim.h"
#include "rx/monitor.h"
#include "station/settings.h"
#include "tx/source.h"

typedef enum {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_USAGE,
    EXIT_NO_PICTURE,
    EXIT_DAMAGED,
    EXIT_BUSY,
    EXIT_NO_ANSWER,
    EXIT_WRONG_PASSWORD,
    EXIT_HUNG_UP,
    EXIT_SEALED,
} exit_status;

typedef struct {
    double from, to, step; /* all NaN if not given; step is 0 for a single figure */
} sweep;

typedef struct {
    char **arguments;
    const char *output, *measured_mode, *device, *input_device, *serial, *exec, *csv, *plot;
    const char *monitor, *scope, *scope_line, *text, *passphrase_file;
    const char *ptt, *rigctld, *sms, *sms_text, *modem, *call, *sip_account, *listen;
    double ptt_lead_s, ptt_tail_s, vox_s, over_s, threshold, area_percent, hold_s, sms_every_s, sms_timeout_s,
        sms_retry_s, call_limit_s, timeout_s, signal_db, skip_s;
    settings settings;
    crop crop;
    sweep snr;
    sim_settings line;
    still_window window;
    int argument_count, port, rate_hz, baud, modem_baud, count, trials, video_rate_hz, frames;
    enum { SIX_BITS = 1, EIGHT_BITS } data_bits;
    enum { RULE_ROOM = 1, RULE_ORIGINAL } rule;
    still_standard standard;
    still_samples samples;
    bool raw, json, quiet, demo, send, answer, line_given, as_file, is_private, exec_all, listen_only, screen;
} options;

typedef struct {
    const char *name, *usage, *summary;
    const char *options; /* their names, separated by spaces, the everyday ones before a "|"; "LINE" is all
                            those of the simulated line */
    const char *examples;
    int least_arguments, most_arguments;
    exit_status (*run)(const options *o);
} command;

/* argv[0] is the command's name. */
bool options_parse(const command *c, int argc, char **argv, options *o, still_error *error);

#endif
