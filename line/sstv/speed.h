/* Finds how fast a picture is being played, as by a tape, or by a player that has the wrong sample rate.
 *
 * Model: at a speed s, every time is divided by s and every frequency multiplied by it. The header gives the
 * mode, the end of itself and the frequency of sync. The method is epoch folding: for each speed, the shares
 * of the sync tone are added up at the places where that speed puts the first pulses. */
#ifndef LINE_SSTV_SPEED_H
#define LINE_SSTV_SPEED_H

#include "line/sstv/iq_buffer.h"

/* The time by which enough has been heard, after a header that gave this start. */
double speed_due(const sstv_start *start);
/* False if no speed fits clearly better than the right one. Else it sets the mode as it sounds at that speed,
 * and makes the start that mode's. */
bool speed_find(const iq_buffer *t, sstv_start *start, sstv_mode *as_played);

#endif
