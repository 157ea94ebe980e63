/* Tells from a receiver's sound whether someone is transmitting on its channel.
 *
 * Model: a clear channel is silence, behind a squelch, or else steady noise. So it is busy while the sound is
 * well over its own recent floor, as speech and any modem are, or while it has a peak in its spectrum, as a
 * carrier, Morse and SSTV do. A steady hiss that was there before the listening began passes for noise. */
#ifndef STATION_CARRIER_SENSE_H
#define STATION_CARRIER_SENSE_H

#include "station/line_meter.h"

/* It starts zeroed, at time 0. */
typedef struct {
    double looked_at, busy_at;
    double floor_db; /* once it has looked */
} carrier_sense;

/* Call it whenever the meter has recorded more. */
void carrier_sense_hear(carrier_sense *c, const line_meter *meter);
bool carrier_sense_is_clear(const carrier_sense *c);

#endif
