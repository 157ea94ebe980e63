/* What the options choose: the port, the mode, a radio's keying and the picture. False from a check is wrong
 * usage. */
#ifndef UNIT_CLI_CHOICES_H
#define UNIT_CLI_CHOICES_H

#include "host/port/port.h"
#include "station/line_spec.h"
#include "unit/cli/options.h"

#define RADIO_OPTIONS "ptt ptt-lead ptt-tail over vox callsign levels"

/* The port that `file` (or NULL), --device and --serial choose. */
bool choose_port(const options *o, const char *file, bool sending, port_request *request, still_error *error);
/* As port_open(), with a warning of what the user should know. */
port *open_and_tell(const port_request *request, still_error *error);
/* The `baud` of the port that the options choose; 0 for sound. */
int chosen_baud(const options *o);
/* Chooses the mode for a command that sends one way. It refuses options that the mode has no use for; with no
 * mode named, they choose `any`. */
bool choose_mode(const options *o, still_tx_options *how, still_shape *shape, still_error *error);
/* The same choice, as settings. The mode `voice` implies a photograph. */
bool choose_one_way(const options *o, settings *s, still_shape *shape, still_error *error);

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

/* Loads a picture in the shape that the settings send it in. They are changed if it is no
 * photograph after all. */
still_picture *load_to_send(const options *o, const char *name, settings *s, picture_origin *origin,
                            still_error *error);

#endif
