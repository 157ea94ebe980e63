/* Answers the panel's requests, knowing nothing of sockets. docs/unit.md lists the routes. */
#ifndef UNIT_PANEL_ROUTES_H
#define UNIT_PANEL_ROUTES_H

#include "host/http.h"
#include "unit/panel/panel_unit.h"

enum { PANEL_MOST_UPLOAD_MB = 64 };

typedef struct {
    panel_unit *units[2];
} panel; /* the second is the demonstration's other unit, or NULL */

http_site panel_site(panel *p);

#endif
