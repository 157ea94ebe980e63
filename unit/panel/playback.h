/* Decodes a recording that was given to the panel, as if it had come down the line. */
#ifndef UNIT_PANEL_PLAYBACK_H
#define UNIT_PANEL_PLAYBACK_H

#include "unit/live/live_station.h"

/* Returns how many pictures it found. With none, the error gives the cause. */
int playback(const buffer *file, live_station *s, still_error *error);

#endif
