#include "station/autosave.h"

#include <math.h>
#include <zlib.h>

#define LEAST_INTERVAL_SECONDS 3.0
#define MOST_BYTES_A_SECOND 200e3 /* so that a long reception does not keep a memory card busy */

void autosave_note_change(autosave *a, double now, bool is_pause)
{
    if (is_pause)
        a->due_at = -INFINITY;
    else if (!a->is_pending)
        a->due_at = now + fmax(LEAST_INTERVAL_SECONDS, (double)a->stored.size / MOST_BYTES_A_SECOND);
    a->is_pending = true;
}

bool autosave_take_due(autosave *a, double now)
{
    const bool is_due = a->is_pending && now >= a->due_at;
    if (is_due)
        a->is_pending = false;
    return is_due;
}

/* A CRC would not do: the bytes hold CRCs of their own, which cancel any change in it. */
autosave_mark autosave_mark_of(const uint8_t *bytes, size_t size)
{
    return (autosave_mark){.size = size, .sum = size ? (uint32_t)adler32_z(1, bytes, size) : 0};
}

bool autosave_note_stored(autosave *a, autosave_mark mark)
{
    const bool has_changed = mark.size != a->stored.size || mark.sum != a->stored.sum;
    a->stored = mark;
    return has_changed;
}
