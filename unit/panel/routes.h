/* Answers the panel's requests, knowing nothing of sockets. docs/unit.md lists the routes. */
#ifndef UNIT_PANEL_ROUTES_H
#define UNIT_PANEL_ROUTES_H

#include "unit/panel/panel_unit.h"

enum { PANEL_MOST_ARGUMENTS = 24, PANEL_MOST_UPLOAD_MB = 64 };

typedef struct {
    panel_unit *units[2];
} panel; /* the second is the demonstration's other unit, or NULL */

typedef struct {
    const char *method, *path, *host, *origin, *fetch_site; /* a header that is absent is NULL */
    pair arguments[PANEL_MOST_ARGUMENTS];
    int argument_count;
    buffer body;
} request;

typedef struct {
    unsigned status;
    const char *type;
    buffer body;
    bool from_file;   /* then the body is `fd`, which the caller closes */
    bool is_download; /* A browser is to save it, and never to show it. */
    int fd;
    size_t size;
} reply;

/* False, with the refusal, for a request that another site may have made. It needs no body yet. */
bool panel_admit(const request *q, reply *r);
void panel_answer(const panel *p, request *q, reply *r);
void reply_refuse(reply *r, unsigned status, const char *why);

#endif
