/* The ways to key a transmitter: a line of a serial port, a pin of a CM108 sound card, or Hamlib's rigctld.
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
    uint8_t pin; /* of a CM108, as a bit */
    /* These are for rigctld: */
    bool keys_data_input;
    char host[256], port[8];
    struct sockaddr_storage address;
    socklen_t address_size;
    bool names_vfo; /* it was started with --vfo */
};

/* Each of these is false if the form is not its own. */

/* PORT:rts or PORT:dtr, with a minus before the line's name if low is keyed. */
bool key_choose_serial(key *k, const char *spec);
/* DEVICE:gpio1 to DEVICE:gpio8. */
bool key_choose_cm108(key *k, const char *spec);
/* rigctld or rigctld-data, and then :HOST or :HOST:PORT if it is not at the usual place. */
bool key_choose_rigctld(key *k, const char *spec);
/* Looks up the host of such a key. */
bool key_resolve_rigctld(key *k, still_error *error);

#endif
