/* What the options choose: the port, the plan, a radio's keying and the picture. False from a check is wrong
 * usage. */
#ifndef UNIT_CLI_CHOICES_H
#define UNIT_CLI_CHOICES_H

#include "host/port/port.h"
#include "station/line_spec.h"
#include "station/plan.h"
#include "unit/cli/options.h"

#define RADIO_OPTIONS "ptt ptt-lead ptt-tail over vox callsign levels"

/* The port that `file` (or NULL), --device and --serial choose. */
bool choose_port(const options *o, const char *file, bool sending, port_request *request, still_error *error);
/* As port_open(), with a warning of what the user should know. */
port *open_and_tell(const port_request *request, still_error *error);

/* What the options ask of the planner, and its answer. */
plan_request chosen_request(const options *o);
plan_line chosen_line(const options *o);
bool choose_plan(const options *o, plan *p, still_error *error);

bool keying_check(const options *o, port_kind kind, still_error *error);
keying keying_of(const options *o);

still_source_options source_options(const options *o, still_shape shape);

typedef struct {
    bool reshaped; /* It had to be fitted to other proportions. */
    still_place place;
} picture_origin;

/* Loads a picture, or the first one of a video. "testcard" is the built-in one; "./testcard" is a file.
 * `origin` may be NULL. */
still_picture *load_picture(const options *o, const char *name, still_shape shape, picture_origin *origin,
                            still_error *error);

/* Loads a picture in the plan's shape. The plan is changed if it is no photograph after all. */
still_picture *load_to_send(const options *o, const char *name, plan *p, picture_origin *origin,
                            still_error *error);

#endif
