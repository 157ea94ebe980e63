#include "host/http.h"

#include <errno.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "station/json.h"

enum { MOST_CONNECTIONS = 64, IDLE_SECONDS = 20 };
enum { MOST_HELD_UPLOADS = 3 }; /* of the largest size, or as many bytes in smaller ones */

struct http_server {
    int socket;
    struct MHD_Daemon *daemon;
    http_site site;
    atomic_size_t held;
};

typedef struct {
    request request;
    size_t held;
    reply refusal; /* A refusal has to wait for the end of the body. */
} visit;

void reply_refuse(reply *r, unsigned status, const char *why)
{
    buffer_free(&r->body);
    *r = (reply){.status = status, .type = "application/json"};
    json_open(&r->body, NULL, '{');
    json_text(&r->body, "error", why);
    json_close(&r->body, '}');
}

static size_t most_upload(const http_server *s)
{
    return (size_t)s->site.most_upload_mb << 20;
}

static enum MHD_Result respond(struct MHD_Connection *connection, reply *r)
{
    if (r->body.failed)
        reply_refuse(r, 500, "out of memory");
    struct MHD_Response *response =
        r->from_file ? MHD_create_response_from_fd(r->size, r->fd)
                     : MHD_create_response_from_buffer(r->body.size, r->body.bytes, MHD_RESPMEM_MUST_COPY);
    buffer_free(&r->body);
    if (!response) {
        if (r->from_file)
            close(r->fd);
        return MHD_NO;
    }
    MHD_add_response_header(response, "Content-Type", r->type);
    MHD_add_response_header(response, "Cache-Control", r->from_file ? "private, max-age=60" : "no-store");
    if (r->is_download)
        MHD_add_response_header(response, "Content-Disposition", "attachment");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cross-Origin-Resource-Policy", "same-origin");
    MHD_add_response_header(response, "Content-Security-Policy",
                            "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'; base-uri "
                            "'none'; form-action 'none'");
    const enum MHD_Result queued = MHD_queue_response(connection, r->status, response);
    MHD_destroy_response(response);
    return queued;
}

static enum MHD_Result take_argument(void *user, enum MHD_ValueKind kind, const char *key, const char *value)
{
    request *q = user;
    (void)kind;
    if (q->argument_count < HTTP_MOST_ARGUMENTS)
        q->arguments[q->argument_count++] = (pair){key, value ? value : ""};
    return MHD_YES;
}

static void refuse_size(const http_server *s, reply *r)
{
    still_error why;
    error_set(&why, "the file is too large; the limit is %d MB", s->site.most_upload_mb);
    reply_refuse(r, 413, why.text);
}

static enum MHD_Result begin(const http_server *s, struct MHD_Connection *connection, const char *path,
                             const char *method, void **state)
{
    visit *v = *state = allocate(1, sizeof *v, NULL);
    if (!v)
        return MHD_NO;
    request *q = &v->request;
    *q = (request){.method = method,
                   .path = path,
                   .host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host"),
                   .origin = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin"),
                   .fetch_site = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Sec-Fetch-Site")};
    const int arguments = MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, take_argument, q);
    const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    if (!s->site.admit(q, &v->refusal))
        return respond(connection, &v->refusal);
    if (length && strtod(length, NULL) > (double)most_upload(s))
        refuse_size(s, &v->refusal);
    else if (arguments > HTTP_MOST_ARGUMENTS)
        reply_refuse(&v->refusal, 400, "too many arguments");
    return v->refusal.status ? respond(connection, &v->refusal) : MHD_YES;
}

static void take_body(http_server *s, visit *v, const char *bytes, size_t count)
{
    if (v->refusal.status)
        return;
    v->held += count;
    const size_t all = atomic_fetch_add(&s->held, count) + count;
    if (v->held > most_upload(s))
        refuse_size(s, &v->refusal);
    else if (all > MOST_HELD_UPLOADS * most_upload(s))
        reply_refuse(&v->refusal, 503, "too many uploads at once");
    else
        buffer_add(&v->request.body, bytes, count);
    if (v->request.body.failed)
        reply_refuse(&v->refusal, 500, "out of memory");
}

static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *count,
                                  void **state)
{
    http_server *s = user;
    visit *v = *state;
    (void)version;
    if (!v)
        return begin(s, connection, path, method, state);
    if (*count) {
        take_body(s, v, bytes, *count);
        *count = 0;
        return MHD_YES;
    }
    if (v->refusal.status)
        return respond(connection, &v->refusal);
    reply r;
    s->site.answer(s->site.user, &v->request, &r);
    return respond(connection, &r);
}

static void on_end(void *user, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode why)
{
    http_server *s = user;
    visit *v = *state;
    (void)connection;
    (void)why;
    if (!v)
        return;
    s->held -= v->held;
    buffer_free(&v->request.body);
    buffer_free(&v->refusal.body);
    free(v);
    *state = NULL;
}

http_server *http_open(int *port_number, still_error *error)
{
    http_server *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)*port_number),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    s->socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (s->socket >= 0 && setsockopt(s->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(s->socket, (struct sockaddr *)&address, size) == 0 && listen(s->socket, MOST_CONNECTIONS) == 0 &&
        getsockname(s->socket, (struct sockaddr *)&address, &size) == 0) {
        *port_number = ntohs(address.sin_port);
        return s;
    }
    error_set(error, "127.0.0.1:%d: %s; choose another with --port", *port_number, strerror(errno));
    http_close(s);
    return NULL;
}

bool http_start(http_server *s, http_site site, still_error *error)
{
    s->site = site;
    s->daemon = MHD_start_daemon(MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC,
                                 0, NULL, NULL, on_request, s, MHD_OPTION_LISTEN_SOCKET, s->socket,
                                 MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
                                 MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
                                 MHD_OPTION_NOTIFY_COMPLETED, on_end, s, MHD_OPTION_END);
    return s->daemon || FAIL(error, "cannot start the panel's server");
}

void http_close(http_server *s)
{
    if (s && s->daemon)
        MHD_stop_daemon(s->daemon); /* This closes the socket. */
    else if (s && s->socket >= 0)
        close(s->socket);
    free(s);
}
