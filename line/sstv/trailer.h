/* Reads what may follow a picture's last line: the mark of its levels, and the station's FSK identification.
 * codec/sstv.h describes both. Each is noncoherent detection, by the share of the power at either tone. */
#ifndef LINE_SSTV_TRAILER_H
#define LINE_SSTV_TRAILER_H

#include "line/sstv/track.h"

typedef enum { LEVELS_UNKNOWN, LEVELS_FULL, LEVELS_STUDIO } sstv_levels;

sstv_levels trailer_levels(const iq_buffer *t, const track *k);
/* Sets the callsign, empty unless its checksum holds. False if it takes more of the sound to tell. */
bool trailer_callsign(const iq_buffer *t, const track *k, char callsign[FSK_MOST_LETTERS + 1]);

#endif
