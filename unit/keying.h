/* What the options ask for around a transmission by radio. */
#ifndef UNIT_KEYING_H
#define UNIT_KEYING_H

#include "line/port/port.h"
#include "line/port/ptt.h"
#include "unit/options.h"

#define KEYING_OPTIONS "ptt ptt-lead ptt-tail vox"
#define CARD_DELAY_SECONDS 0.2 /* from a card's queue to its socket, at most */

typedef struct {
    double lead_s, vox_s, tail_s;
} keying;

/* False is wrong usage. */
bool keying_check(const options *o, port_kind kind, still_error *error);
keying keying_of(const options *o);
/* Writes the next twentieth of a second of the leader tone. */
bool keying_tone(port *p, double level_db, still_error *error);
#define KEYING_TONE_SECONDS 0.05

#endif
