/* What to tell the user about a station, as keys of JSON objects that the caller opens. docs/unit.md lists
 * them. */
#ifndef STATION_STATUS_H
#define STATION_STATUS_H

#include "station/driver.h"
#include "station/json.h"

/* The level, the spectrum and the constellation. */
void status_of_line(const station_view *s, buffer *json);
/* The objects `sending` and `incoming`. */
void status_of_traffic(const station_view *s, buffer *json);
void status_of_settings(const settings *s, buffer *json);
/* The figures of an item, whole or not, without its content. */
void status_of_item(const still_report *report, const char *file, buffer *json);
/* Why the recording that the driver has read gave nothing. */
void status_explain_recording(const driver *d, still_error *why);
/* The array `modes`, with those that need no knowledge of the line first, and `abilities`. */
void status_of_modes(buffer *json);

#endif
