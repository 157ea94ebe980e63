/* Every mode that a user can name, with what it is for and what it can do. Help and the page are drawn from
 * it. */
#ifndef STATION_MODE_TABLE_H
#define STATION_MODE_TABLE_H

#include "tx/abilities.h"

typedef struct {
    const char *name, *purpose;
    bool is_everyday; /* Such modes come first. The others are for those who know their line, or for SSTV. */
    tx_abilities can;
} mode_row;

/* False after the last. */
bool mode_table_row(int index, mode_row *row);

#endif
