/* Keying through rigctld, Hamlib's server for a radio's control port. Each command and each answer is one
 * line. */
#include "host/port/key.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "host/port/rig.h"
#include "host/system.h"

enum { ANSWER_SECONDS = 2, MOST_ANSWER = 32 };
#define DEFAULT_PORT "4532"

static int ask(const key *k, const char *command, char answer[MOST_ANSWER])
{
    if (send(k->fd, command, strlen(command), MSG_NOSIGNAL) < 0)
        return errno;
    for (int length = 0; length < MOST_ANSWER; length++) {
        const ssize_t got = recv(k->fd, answer + length, 1, 0);
        if (got <= 0)
            return !got ? ECONNRESET : errno == EAGAIN ? ETIMEDOUT : errno;
        if (answer[length] == '\n')
            return answer[length] = 0;
    }
    return EPROTO;
}

static int open_connection(key *k)
{
    const struct timeval patience = {.tv_sec = ANSWER_SECONDS, .tv_usec = 0};
    if ((k->fd = socket(k->address.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0)) < 0)
        return errno;
    setsockopt(k->fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(k->fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (connect(k->fd, (const struct sockaddr *)&k->address, k->address_size) != 0)
        return errno == EINPROGRESS ? ETIMEDOUT : errno;
    char answer[MOST_ANSWER] = "";
    const int trouble = ask(k, "\\chk_vfo\n", answer);
    k->names_vfo = !trouble && (strcmp(answer, "1") == 0 || strcmp(answer, "CHKVFO 1") == 0);
    return trouble;
}

/* 1 transmits what the radio chooses, which on a Kenwood is its microphone. 3 transmits its data input. */
static int set_ptt(key *k, bool keyed)
{
    static const char *const commands[2][3] = {{"T 0\n", "T 1\n", "T 3\n"},
                                               {"T currVFO 0\n", "T currVFO 1\n", "T currVFO 3\n"}};
    char answer[MOST_ANSWER] = "";
    const int command = !keyed ? 0 : k->keys_data_input ? 2 : 1;
    const int trouble = ask(k, commands[k->names_vfo][command], answer);
    return trouble ? trouble : strcmp(answer, "RPRT 0") == 0 ? 0 : EREMOTEIO;
}

/* It is not set again, since the operator may be keying the radio by hand. */
static int check_connection(key *k, bool keyed)
{
    (void)keyed;
    return recv(k->fd, &(char){0}, 1, MSG_DONTWAIT) < 0 && errno == EAGAIN ? 0 : ECONNRESET;
}

bool key_choose_rigctld(key *k, const char *spec)
{
    const size_t length = strcspn(spec, ":");
    const bool is_data = length == strlen("rigctld-data") && strncmp(spec, "rigctld-data", length) == 0;
    if (!is_data && (length != strlen("rigctld") || strncmp(spec, "rigctld", length) != 0))
        return false;
    *k = (key){.open = open_connection,
               .set = set_ptt,
               .refresh = check_connection,
               .outlives = true,
               .fd = -1,
               .keys_data_input = is_data};
    const char *place = spec[length] ? spec + length + 1 : "";
    if (!split_host_and_port(place, "127.0.0.1", DEFAULT_PORT, k->host, k->port))
        return false;
    snprintf(k->name, sizeof k->name, "rigctld at %s:%s", k->host, k->port);
    return true;
}

bool key_resolve_rigctld(key *k, still_error *error)
{
    struct addrinfo *found = NULL;
    const int status = getaddrinfo(k->host, k->port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (status != 0 || !found)
        return FAIL(error, "%s: %s", k->name, gai_strerror(status));
    /* IPv4 if it has one, as that is where rigctld listens by default. */
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *other = found; other; other = other->ai_next)
        chosen = other->ai_family == AF_INET && chosen->ai_family != AF_INET ? other : chosen;
    memcpy(&k->address, chosen->ai_addr, k->address_size = chosen->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

bool rig_is_named(const char *spec)
{
    return key_choose_rigctld(&(key){0}, spec);
}

bool rig_ask_frequency(const char *spec, double *hz, still_error *error)
{
    key k;
    if (!key_choose_rigctld(&k, spec))
        return FAIL(error, "'%.80s' names no rigctld", spec);
    char answer[MOST_ANSWER] = "", *end;
    const bool answered = key_resolve_rigctld(&k, NULL) && !open_connection(&k) &&
                          !ask(&k, k.names_vfo ? "f currVFO\n" : "f\n", answer);
    if (k.fd >= 0)
        close(k.fd);
    *hz = strtod(answer, &end);
    return (answered && !*end && *hz > 0) || FAIL(error, "%s: it did not give the radio's frequency", k.name);
}
