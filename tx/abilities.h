/* What each mode can carry, and the refusal of what it cannot. This is the part of the planner
 * (station/plan.h) that the library's own sender needs too. */
#ifndef TX_ABILITIES_H
#define TX_ABILITIES_H

#include "tx/modes.h"

#define CLASSIC_MODE "classic"

typedef struct {
    /* It carries a picture as bytes: in any shape, within a limit, and so many times. Else its sound is the
     * picture itself. */
    bool is_coded;
    bool carries_all; /* texts, files, pages and sealed items too, and several in one sound */
    bool is_sstv;
    bool suits_serial;
} tx_abilities;

tx_abilities tx_abilities_of(tx_mode mode);

/* What an item and its line ask of a mode. */
typedef struct {
    item_form form;
    bool has_place;
    int baud; /* 0 for sound */
} tx_demands;

/* Checks the range of each option, and that the mode has a use for it. */
bool tx_check_options(tx_mode mode, const still_tx_options *options, still_error *error);
bool tx_check_demands(tx_mode mode, tx_demands demands, still_error *error);

#endif
