/* What the files that answer routes share. */
#ifndef UNIT_PANEL_ROUTE_H
#define UNIT_PANEL_ROUTE_H

#include <stdlib.h>

#include "unit/panel/routes.h"

/* A route gives its status. With an error's, it has set the error; with JSON, it writes only the keys. */
typedef unsigned route(panel_unit *u, request *q, buffer *out, still_error *error);

static inline const char *argument(const request *q, const char *key, const char *otherwise)
{
    for (int i = 0; i < q->argument_count; i++)
        if (strcmp(q->arguments[i].key, key) == 0)
            return q->arguments[i].value;
    return otherwise;
}

static inline int whole_argument(const request *q, const char *key, const char *otherwise)
{
    return (int)clamp(strtod(argument(q, key, otherwise), NULL), 0, 1e9);
}

static inline bool is_asked(const request *q, const char *key)
{
    return strcmp(argument(q, key, ""), "true") == 0;
}

/* These make a batch and send it. They are in batch_routes.c. */
route post_batch, post_batch_item, get_batch_picture, post_batch_send, post_batch_sound;

#endif
