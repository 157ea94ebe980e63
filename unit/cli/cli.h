/* What the commands share: messages, progress bars, JSON lines, and being asked to stop. */
#ifndef UNIT_CLI_CLI_H
#define UNIT_CLI_CLI_H

#include "codec/buffer.h"
#include "host/console.h"
#include "host/interrupt.h"
#include "host/port/port.h"
#include "unit/cli/options.h"

extern const command send_command, receive_command, loopback_command, line_command, measure_command,
    compare_command, capture_command, monitor_command, unit_command, watch_command, devices_command;

/* All go to standard error, with any control characters made harmless. note() is silent under --quiet. */
void note(const options *o, const char *format, ...) PRINTF_LIKE(2);
void warn(const char *format, ...) PRINTF_LIKE(1);
exit_status failed(const still_error *error);
exit_status misused(const char *format, ...) PRINTF_LIKE(1);

/* Tells of a picture that cannot be sent as asked. That is wrong usage, unless it was memory that ran out. */
exit_status refused(const still_error *error);

/* For options that exclude each other: SEVERAL_OF(o->demo, o->serial) is whether more than one is given. */
#define SEVERAL_OF(...)                                                                                      \
    several_are_true((const bool[]){__VA_ARGS__}, sizeof((const bool[]){__VA_ARGS__}) / sizeof(bool))
bool several_are_true(const bool *conditions, size_t count);

/* Whether bars and previews are wanted. */
bool on_terminal(const options *o);
void draw_bar(buffer *out, double fraction);
/* Redraws one line; a NULL label wipes it. */
void show_progress(const options *o, const char *label, double fraction);

/* Closes a JSON object, prints it as a line of standard output at once, and frees the buffer. */
bool json_print(buffer *b, still_error *error);

#endif
