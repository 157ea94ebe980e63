/* What a station needs to know of the line that it is connected to. */
#ifndef STATION_LINE_SPEC_H
#define STATION_LINE_SPEC_H

#include "codec/base.h"

#define REST_SECONDS 3.0 /* between two overs, in which others can break in */

/* What a radio needs around a transmission. Zeroed, there is no radio. */
typedef struct {
    bool has_key;
    double lead_s; /* of silence, while the radio comes up */
    double vox_s;  /* of a tone that trips its voice-operated switch */
    double tail_s; /* for which the key stays down afterwards */
    double over_s; /* the longest press of the key, in an endless sound; 0 is no limit */
} keying;

/* station/port.h explains the fields that a port has too. */
typedef struct {
    int baud;
    bool has_input;
    int channels, in_rate_hz;
    bool has_output;
    int out_rate_hz;
    bool live, digital, needs_feeding;
    double delay_s;
    keying keying;
} line_spec;

#endif
