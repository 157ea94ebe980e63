/* The ways to key a transmitter: a line of a serial port, or Hamlib's rigctld.
 *
 * After key_choose(), all is done in the guard of ptt.c. That is the child of a process with threads, so
 * these make only plain system calls. They return 0 or an errno. */
#ifndef HOST_PORT_KEY_H
#define HOST_PORT_KEY_H

#include <limits.h>
#include <sys/socket.h>

#include "codec/base.h"

typedef struct key key;
struct key {
    int (*open)(key *k); /* sets `fd` */
    int (*set)(key *k, bool keyed);
    /* Checks that it is still there and as it was set, and may set it again. */
    int (*refresh)(key *k, bool keyed);
    bool outlives; /* it stays keyed when it is closed, so a release that fails is tried for a while */
    int fd;        /* -1 when closed */
    char name[PATH_MAX];
    /* These are for a serial port: */
    int line; /* TIOCM_RTS or TIOCM_DTR */
    bool inverted;
    /* These are for rigctld: */
    struct sockaddr_storage address;
    socklen_t address_size;
    bool names_vfo; /* it was started with --vfo */
};

#define RIGCTLD "rigctld"

/* PORT:rts or PORT:dtr, with a minus before the line's name if low is keyed. */
bool key_choose_serial(key *k, const char *spec, still_error *error);
/* rigctld, rigctld:HOST or rigctld:HOST:PORT. Without `resolve`, only the form is checked. */
bool key_choose_rigctld(key *k, const char *spec, bool resolve, still_error *error);

#endif
