#include "host/port/ptt.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/port/key.h"

enum { GUARD_MS = 5000, REFRESH_MS = 100, LAST_TRIES = 50, REPLY_MS = 10000 };
#define RENEW_SECONDS 0.5
#define GUARD_NAME "ptt-guard"
#define STILL_ON "THE TRANSMITTER MAY STILL BE ON"

struct ptt {
    key key;
    bool keyed;
    double set_at;
    int lifeline; /* each byte sent says whether the key is down, and is answered with an errno */
    int alarm_fd;
    pid_t guard;
};

typedef struct {
    key *key;
    bool keyed, sure; /* the second: the key is known to be as the first says */
    bool may_be_on;   /* It has been told to key, and no release has worked since. */
    bool has_warned;
    int alarm_fd;
} guard_state;

static void close_key(key *k)
{
    if (k->fd < 0)
        return;
    ioctl(k->fd, TIOCNXCL);
    close(k->fd); /* or an adapter that comes back would get another name */
    k->fd = -1;
}

static void say(const guard_state *g, const char *words)
{
    const char *const parts[] = {"stillphone: ", g->key->name, words};
    for (int i = 0; i < COUNT(parts) && write(g->alarm_fd, parts[i], strlen(parts[i])) > 0; i++)
        continue;
}

/* The guard says this itself, as the program may be dead by now. */
static void note_release(guard_state *g, bool worked)
{
    if (!worked && g->may_be_on && !g->has_warned)
        say(g, ": the key could not be released. " STILL_ON ". Look at it, and switch it off if it is!\a\n");
    if (worked && g->has_warned)
        say(g, ": the key has now been released\n");
    g->has_warned = !worked && g->may_be_on;
    g->may_be_on = g->has_warned;
}

static int drive(guard_state *g, bool keyed)
{
    key *k = g->key;
    int trouble = k->fd < 0 ? k->open(k) : 0;
    const bool is_new = !g->sure || g->keyed != keyed;
    g->may_be_on |= keyed && !trouble;
    if (!trouble)
        trouble = (is_new ? k->set : k->refresh)(k, keyed);
    bool is_released = !keyed && !trouble;
    if (trouble && k->fd >= 0 && trouble != EBUSY && g->may_be_on)
        is_released = k->set(k, false) == 0;
    if (trouble || !keyed)
        note_release(g, is_released);
    if (trouble)
        close_key(k);
    g->sure = !trouble || (g->sure && !g->keyed && !keyed);
    g->keyed = keyed && !trouble;
    return trouble;
}

/* So that no kill by name takes both processes. ps and pkill -f read the arguments, and killall the task's
 * name. */
static void rename_process(void)
{
    prctl(PR_SET_NAME, GUARD_NAME);
    const int arguments = open("/proc/self/cmdline", O_RDONLY | O_CLOEXEC);
    char block[4096];
    size_t size = 0;
    for (ssize_t got; arguments >= 0 && (got = read(arguments, block, sizeof block)) > 0;)
        size += (size_t)got;
    if (!size)
        return;
    memset(program_invocation_name, 0, size);
    snprintf(program_invocation_name, size, "%s", GUARD_NAME);
}

static _Noreturn void guard(guard_state g, int lifeline)
{
    setsid(); /* out of reach of the terminal's signals */
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    rename_process();
    for (int fd = 0; fd < 4096; fd++)
        if (fd != lifeline && fd != g.alarm_fd)
            close(fd);
    for (char keyed;;) {
        if (poll(&(struct pollfd){.fd = lifeline, .events = POLLIN, .revents = 0}, 1,
                 g.keyed ? GUARD_MS : REFRESH_MS) <= 0)
            drive(&g, false);
        else if (read(lifeline, &keyed, 1) != 1 ||
                 send(lifeline, &(uint8_t){(uint8_t)drive(&g, keyed)}, 1, MSG_NOSIGNAL) != 1)
            break;
    }
    const int most_tries = g.key->outlives ? LAST_TRIES : 1;
    for (int tries = 0; g.may_be_on && tries < most_tries && drive(&g, false); tries++)
        poll(NULL, 0, REFRESH_MS);
    close_key(g.key);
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

static void start_guard(ptt *p, bool may_be_on)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return;
    if ((p->guard = fork()) == 0)
        guard((guard_state){.key = &p->key, .may_be_on = may_be_on, .alarm_fd = p->alarm_fd}, ends[1]);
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

static const char *explain(const key *k, int trouble)
{
    switch (trouble) {
    case -1:
        return "the process that guards the key has gone";
    case ENOTTY:
        return k->pin ? "not the hidraw device of a sound card" : "not a serial port with RTS and DTR";
    case EBUSY:
        return "another program holds it";
    case EACCES:
        return k->pin ? "Permission denied (a udev rule can give it to the group audio)"
                      : "Permission denied (on most systems, join the group dialout)";
    case EREMOTEIO:
        return "it could not work the key; see that the radio is on, and rigctld's --ptt-type";
    default:
        return strerror(trouble);
    }
}

static bool set(ptt *p, bool keyed, still_error *error)
{
    const bool was_keyed = p->keyed;
    const int trouble = tell_guard(p, keyed);
    p->keyed = keyed && !trouble;
    p->set_at = monotonic_seconds();
    if (!trouble)
        return true;
    if (trouble < 0) { /* a new one releases what the old one may have left keyed */
        if (p->guard > 0)
            kill(p->guard, SIGKILL);
        stop_guard(p);
        start_guard(p, was_keyed || keyed);
    }
    const bool is_released = !(was_keyed || keyed) || tell_guard(p, false) == 0;
    return FAIL(error, "%s: %s%s", p->key.name, explain(&p->key, trouble),
                was_keyed && !is_released ? "; " STILL_ON : "");
}

static bool choose(key *k, const char *spec, still_error *error)
{
    return key_choose_serial(k, spec) || key_choose_cm108(k, spec) || key_choose_rigctld(k, spec) ||
           FAIL(error,
                "--ptt takes PORT:rts or PORT:dtr (PORT:-rts or PORT:-dtr if inverted), /dev/hidrawN:gpio3, "
                "or "
                "rigctld[-data][:HOST[:PORT]], not '%.80s'",
                spec);
}

bool ptt_check(const char *spec, still_error *error)
{
    return choose(&(key){0}, spec, error);
}

ptt *ptt_open(const char *spec, int alarm_fd, still_error *error)
{
    ptt *p = allocate(1, sizeof *p, error);
    if (!p)
        return NULL;
    p->lifeline = -1;
    p->alarm_fd = alarm_fd;
    if (choose(&p->key, spec, error) && (!*p->key.host || key_resolve_rigctld(&p->key, error))) {
        start_guard(p, false);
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
