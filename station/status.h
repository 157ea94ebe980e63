/* What to tell the user about a station, as keys of JSON objects that the caller opens. docs/unit.md lists
 * them. */
#ifndef STATION_STATUS_H
#define STATION_STATUS_H

#include "station/draft.h"
#include "station/json.h"
#include "station/station.h"

/* The level, the spectrum and the constellation. */
void status_of_line(const station_view *s, buffer *json);
/* The objects `sending` and `incoming`. */
void status_of_traffic(const station_view *s, buffer *json);
void status_of_settings(const settings *s, buffer *json);
/* The object `outgoing`. */
void status_of_draft(const draft_view *v, buffer *json);
/* The array `modes`, with those that need no knowledge of the line first. */
void status_of_modes(buffer *json);

#endif
