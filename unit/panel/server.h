/* Serves the panel on 127.0.0.1 through libmicrohttpd, with a thread for each connection. */
#ifndef UNIT_PANEL_SERVER_H
#define UNIT_PANEL_SERVER_H

#include "unit/panel/routes.h"

typedef struct server server;

/* Takes the port, so that a second unit fails before it touches the line. Port 0 becomes a free one. */
server *server_open(int *port_number, still_error *error);
bool server_start(server *s, const panel *p, still_error *error);
void server_close(server *s);

#endif
