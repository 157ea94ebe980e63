/* Serves HTTP on 127.0.0.1 through libmicrohttpd, with a thread for each connection. */
#ifndef HOST_HTTP_H
#define HOST_HTTP_H

#include "codec/buffer.h"
#include "host/preferences.h"

enum { HTTP_MOST_ARGUMENTS = 24 };

typedef struct {
    const char *method, *path, *host, *origin, *fetch_site; /* a header that is absent is NULL */
    pair arguments[HTTP_MOST_ARGUMENTS];
    int argument_count;
    buffer body;
} request;

typedef struct {
    unsigned status;
    const char *type;
    buffer body;
    bool from_file;   /* then the body is `fd`, which the server closes */
    bool is_download; /* A browser is to save it, and never to show it. */
    int fd;
    size_t size;
} reply;

/* Makes it a JSON object with the key `error`. */
void reply_refuse(reply *r, unsigned status, const char *why);

typedef struct {
    /* Called before the body has come. False, with the reply, refuses the request. */
    bool (*admit)(const request *q, reply *r);
    void (*answer)(void *user, request *q, reply *r);
    void *user;
    int most_upload_mb;
} http_site;

typedef struct http_server http_server;

/* Takes the port, so that a second unit fails before it touches the line. Port 0 becomes a free one. */
http_server *http_open(int *port_number, still_error *error);
bool http_start(http_server *s, http_site site, still_error *error);
void http_close(http_server *s);

#endif
