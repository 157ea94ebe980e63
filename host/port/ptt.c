#include "host/port/ptt.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "host/port/uart.h"

enum { GUARD_MS = 5000 };
#define RENEW_SECONDS 0.5

struct ptt {
    char name[PATH_MAX];
    bool rts, inverted, keyed, failed, has_failed; /* the last time; ever */
    double set_at;
    struct sp_port *uart;
    int lifeline;
    pid_t guard;
};

static bool parse(const char *spec, ptt *p, still_error *error)
{
    const char *colon = strrchr(spec, ':'), *line = colon ? colon + 1 + (colon[1] == '-') : "";
    p->rts = strcasecmp(line, "rts") == 0;
    if (colon == spec || (!p->rts && strcasecmp(line, "dtr") != 0) || !colon)
        return FAIL(error,
                    "--ptt takes PORT:rts or PORT:dtr, or PORT:-rts or PORT:-dtr if inverted, not '%.80s'",
                    spec);
    p->inverted = colon[1] == '-';
    snprintf(p->name, sizeof p->name, "%.*s", (int)(colon - spec), spec);
    return true;
}

bool ptt_check(const char *spec, still_error *error)
{
    return parse(spec, &(ptt){0}, error);
}

static bool drive(const ptt *p, bool rts, bool high, still_error *error)
{
    return uart_check(rts ? sp_set_rts(p->uart, high ? SP_RTS_ON : SP_RTS_OFF)
                          : sp_set_dtr(p->uart, high ? SP_DTR_ON : SP_DTR_OFF),
                      p->name, error);
}

/* In the child of a process with threads, so only plain system calls. Each byte says whether the key is down.
 */
static _Noreturn void guard(const ptt *p, int port, int lifeline)
{
    setsid(); /* out of reach of the terminal's signals */
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    for (int fd = 0; fd < 4096; fd++)
        if (fd != port && fd != lifeline)
            close(fd);
    const int line = p->rts ? TIOCM_RTS : TIOCM_DTR;
    for (char keyed = 0;;) {
        const int ready = poll(&(struct pollfd){lifeline, POLLIN, 0}, 1, keyed ? GUARD_MS : -1);
        if (ready > 0 && read(lifeline, &keyed, 1) == 1)
            continue;
        keyed = 0;
        ioctl(port, p->inverted ? TIOCMBIS : TIOCMBIC, &line);
        if (ready)
            _exit(0);
    }
}

static bool start_guard(ptt *p, still_error *error)
{
    int port = -1, ends[2];
    struct termios settings;
    if (!uart_check(sp_get_port_handle(p->uart, &port), p->name, error))
        return false;
    /* libserialport sets HUPCL, which drops both lines at the last close. That would key an inverted one. */
    if (p->inverted && (tcgetattr(port, &settings) != 0 ||
                        (settings.c_cflag &= ~(tcflag_t)HUPCL, tcsetattr(port, TCSANOW, &settings)) != 0))
        return FAIL(error, "%s: %s", p->name, strerror(errno));
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(error, "%s: %s", p->name, strerror(errno));
    if ((p->guard = fork()) == 0)
        guard(p, port, ends[1]);
    close(ends[1]);
    p->lifeline = ends[0];
    return p->guard > 0 || FAIL(error, "%s: cannot start the process that guards the key", p->name);
}

ptt *ptt_open(const char *spec, still_error *error)
{
    ptt *p = allocate(1, sizeof *p, error);
    if (!p)
        return NULL;
    p->lifeline = -1;
    /* Opening a port raises both lines. Many cables key on either, so the other is dropped as well. */
    if (parse(spec, p, error) && (p->uart = uart_open(p->name, 0, 0, error)) &&
        drive(p, p->rts, p->inverted, error) && (p->inverted || drive(p, !p->rts, false, error)) &&
        start_guard(p, error))
        return p;
    ptt_close(p);
    return NULL;
}

static bool tell_guard(const ptt *p, bool keyed, still_error *error)
{
    return send(p->lifeline, &(char){(char)keyed}, 1, MSG_NOSIGNAL | MSG_DONTWAIT) == 1 ||
           FAIL(error, "%s: the process that guards the key has gone", p->name);
}

bool ptt_set(ptt *p, bool keyed, still_error *error)
{
    if (!p ||
        (keyed == p->keyed && !p->failed && (!keyed || monotonic_seconds() - p->set_at < RENEW_SECONDS)))
        return true;
    p->keyed = keyed;
    p->set_at = monotonic_seconds();
    /* The guard is armed before the key goes down, and stood down only once it is up. */
    const bool done = keyed ? tell_guard(p, true, error) && drive(p, p->rts, !p->inverted, error)
                            : drive(p, p->rts, p->inverted, error) && tell_guard(p, false, error);
    p->failed = !done;
    p->has_failed |= !done;
    return done;
}

bool ptt_works(const ptt *p)
{
    return p && !p->has_failed;
}

void ptt_close(ptt *p)
{
    if (!p)
        return;
    ptt_set(p, false, NULL);
    if (p->lifeline >= 0) {
        shutdown(p->lifeline, SHUT_RDWR);
        close(p->lifeline);
    }
    while (p->guard > 0 && waitpid(p->guard, NULL, 0) < 0 && errno == EINTR)
        continue;
    uart_close(p->uart);
    free(p);
}
