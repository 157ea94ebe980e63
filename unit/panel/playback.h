/* Receives from the recordings that a unit's page uploads. Recordings of one picture add up. */
#ifndef UNIT_PANEL_PLAYBACK_H
#define UNIT_PANEL_PLAYBACK_H

#include "unit/live/live_station.h"

typedef struct playback playback;

/* The pictures are shown and kept as if they had come down that station's line. */
playback *playback_create(live_station *audience, const char *passphrase, still_error *error);
/* Returns how many pictures the sound file held. If none, the error says why. Any thread may call it. */
int playback_run(playback *p, const buffer *file, still_error *error);
/* How much of the recording has been read; NaN if none is being read. */
double playback_seconds(const playback *p);
/* Has the recording end where it is. */
void playback_cancel(playback *p);
void playback_destroy(playback *p);

#endif
