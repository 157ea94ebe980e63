/* Decides when a station's unfinished items are worth storing again. Times are the line's. */
#ifndef STATION_AUTOSAVE_H
#define STATION_AUTOSAVE_H

#include "codec/base.h"

/* Tells one set of stored bytes from another. Zeroed, it is that of none. */
typedef struct {
    size_t size;
    uint32_t sum;
} autosave_mark;

/* It starts zeroed. */
typedef struct {
    bool is_pending;
    double due_at;
    autosave_mark stored;
} autosave;

/* A change at a pause is due at once. */
void autosave_note_change(autosave *a, double now, bool is_pause);
bool autosave_take_due(autosave *a, double now);

autosave_mark autosave_mark_of(const uint8_t *bytes, size_t size);
/* False if the same was stored before. */
bool autosave_note_stored(autosave *a, autosave_mark mark);

#endif
