#include "host/port/ptt.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/port/key.h"

enum { GUARD_MS = 5000, REFRESH_MS = 100, LAST_TRIES = 50, REPLY_MS = 10000 };
#define RENEW_SECONDS 0.5

struct ptt {
    key key;
    bool keyed;
    double set_at;
    int lifeline; /* each byte sent says whether the key is down, and is answered with an errno */
    pid_t guard;
};

typedef struct {
    key *key;
    bool keyed, sure; /* the second: the key is known to be as the first says */
    bool ever_keyed;
} guard_state;

static void close_key(key *k)
{
    if (k->fd < 0)
        return;
    ioctl(k->fd, TIOCNXCL);
    close(k->fd); /* or an adapter that comes back would get another name */
    k->fd = -1;
}

static int drive(guard_state *g, bool keyed)
{
    key *k = g->key;
    int trouble = k->fd < 0 ? k->open(k) : 0;
    if (!trouble)
        trouble = (g->sure && g->keyed == keyed ? k->refresh : k->set)(k, keyed);
    if (trouble && k->fd >= 0 && trouble != EBUSY && (keyed || g->keyed))
        k->set(k, false);
    if (trouble)
        close_key(k);
    g->sure = !trouble || (g->sure && !g->keyed && !keyed);
    g->keyed = keyed && !trouble;
    return trouble;
}

static _Noreturn void guard(key *k, int lifeline)
{
    setsid(); /* out of reach of the terminal's signals */
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    for (int fd = 0; fd < 4096; fd++)
        if (fd != lifeline)
            close(fd);
    guard_state g = {.key = k};
    for (char keyed;;) {
        if (poll(&(struct pollfd){.fd = lifeline, .events = POLLIN, .revents = 0}, 1,
                 g.keyed ? GUARD_MS : REFRESH_MS) <= 0)
            drive(&g, false);
        else if (read(lifeline, &keyed, 1) != 1 ||
                 send(lifeline, &(uint8_t){(uint8_t)drive(&g, keyed)}, 1, MSG_NOSIGNAL) != 1)
            break;
        else
            g.ever_keyed |= keyed;
    }
    const int most_tries = !g.ever_keyed ? 0 : k->outlives ? LAST_TRIES : 1;
    for (int tries = 0; tries < most_tries && drive(&g, false) && !g.sure; tries++)
        poll(NULL, 0, REFRESH_MS);
    close_key(k);
    _exit(0);
}

static void stop_guard(ptt *p)
{
    if (p->lifeline >= 0) {
        shutdown(p->lifeline, SHUT_RDWR);
        close(p->lifeline);
    }
    while (p->guard > 0 && waitpid(p->guard, NULL, 0) < 0 && errno == EINTR)
        continue;
    p->lifeline = p->guard = -1;
}

static void start_guard(ptt *p)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return;
    if ((p->guard = fork()) == 0)
        guard(&p->key, ends[1]);
    close(ends[1]);
    p->lifeline = ends[0];
}

/* -1 if the guard has gone. */
static int tell_guard(const ptt *p, bool keyed)
{
    uint8_t reply;
    int ready = send(p->lifeline, &(char){(char)keyed}, 1, MSG_NOSIGNAL) == 1;
    while (ready &&
           (ready = poll(&(struct pollfd){.fd = p->lifeline, .events = POLLIN, .revents = 0}, 1, REPLY_MS)) <
               0 &&
           errno == EINTR)
        continue;
    return ready > 0 && read(p->lifeline, &reply, 1) == 1 ? reply : -1;
}

static bool set(ptt *p, bool keyed, still_error *error)
{
    const int trouble = tell_guard(p, keyed);
    p->keyed = keyed && !trouble;
    p->set_at = monotonic_seconds();
    if (trouble < 0) { /* a new one releases what the old one may have left keyed */
        if (p->guard > 0)
            kill(p->guard, SIGKILL);
        stop_guard(p);
        start_guard(p);
        tell_guard(p, false);
    }
    return !trouble ||
           FAIL(error, "%s: %s", p->key.name,
                trouble < 0         ? "the process that guards the key has gone"
                : trouble == ENOTTY ? "not a serial port with RTS and DTR"
                : trouble == EBUSY  ? "another program holds it"
                : trouble == EACCES ? "Permission denied (on most systems, join the group dialout)"
                : trouble == EREMOTEIO
                    ? "it could not key the radio; see that the radio is on, and rigctld's --ptt-type"
                    : strerror(trouble));
}

static bool choose(key *k, const char *spec, bool resolve, still_error *error)
{
    const size_t length = strlen(RIGCTLD);
    if (key_choose_serial(k, spec, error))
        return true;
    return strncmp(spec, RIGCTLD, length) == 0 && (!spec[length] || spec[length] == ':') &&
           key_choose_rigctld(k, spec, resolve, error);
}

bool ptt_check(const char *spec, still_error *error)
{
    return choose(&(key){0}, spec, false, error);
}

ptt *ptt_open(const char *spec, still_error *error)
{
    ptt *p = allocate(1, sizeof *p, error);
    if (!p)
        return NULL;
    p->lifeline = -1;
    if (choose(&p->key, spec, true, error)) {
        start_guard(p);
        if (set(p, false, error))
            return p;
    }
    ptt_close(p);
    return NULL;
}

bool ptt_set(ptt *p, bool keyed, still_error *error)
{
    return !p || (keyed == p->keyed && (!keyed || monotonic_seconds() - p->set_at < RENEW_SECONDS)) ||
           set(p, keyed, error);
}

void ptt_close(ptt *p)
{
    if (!p)
        return;
    ptt_set(p, false, NULL);
    stop_guard(p);
    free(p);
}
