/* All that the page shows of a unit, as the keys of one JSON object. */
#ifndef UNIT_PANEL_STATE_H
#define UNIT_PANEL_STATE_H

#include "unit/panel/panel_unit.h"

void state_describe(panel_unit *u, buffer *json);

#endif
