/* All that the page shows of a unit, as the keys of one JSON object. */
#ifndef UNIT_PANEL_STATE_H
#define UNIT_PANEL_STATE_H

#include "unit/panel/desk.h"

void state_describe(desk *d, buffer *json);

#endif
