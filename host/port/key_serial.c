/* Keying by RTS or DTR. libserialport is not used here: its releases differ on HUPCL, and it refuses to set
 * RTS while CRTSCTS is on, which it cannot turn off. */
#include "host/port/key.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

/* Under CRTSCTS the driver has RTS to itself. HUPCL drops both lines at the last close, which releases a
 * plain key and would press an inverted one. */
static int settle_flags(const key *k)
{
    struct termios settings;
    if (tcgetattr(k->fd, &settings) != 0)
        return errno;
    const tcflag_t wanted =
        (settings.c_cflag & ~(tcflag_t)(CRTSCTS | HUPCL)) | CLOCAL | (k->inverted ? 0 : HUPCL);
    if (settings.c_cflag == wanted)
        return 0;
    settings.c_cflag = wanted;
    return tcsetattr(k->fd, TCSANOW, &settings) == 0 ? 0 : errno;
}

/* Any program that opens the port raises both lines. Many cables key on either, so the other is dropped as
 * well. */
static int set_line(key *k, bool keyed)
{
    const int other = k->line ^ (TIOCM_RTS | TIOCM_DTR);
    if (ioctl(k->fd, keyed != k->inverted ? TIOCMBIS : TIOCMBIC, &k->line) != 0 ||
        (!k->inverted && ioctl(k->fd, TIOCMBIC, &other) != 0))
        return errno;
    return settle_flags(k);
}

/* TIOCEXCL keeps out all but root, and the lock keeps out root's programs that ask for it. */
static int open_port(key *k)
{
    if ((k->fd = open(k->name, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) < 0)
        return errno;
    if (flock(k->fd, LOCK_EX | LOCK_NB) != 0)
        return EBUSY;
    return ioctl(k->fd, TIOCEXCL) == 0 ? settle_flags(k) : errno;
}

bool key_choose_serial(key *k, const char *spec)
{
    const char *colon = strrchr(spec, ':'), *line = colon ? colon + 1 + (colon[1] == '-') : "";
    const bool rts = strcasecmp(line, "rts") == 0;
    if (!colon || colon == spec || (!rts && strcasecmp(line, "dtr") != 0))
        return false;
    *k = (key){.open = open_port,
               .set = set_line,
               .refresh = set_line,
               .fd = -1,
               .line = rts ? TIOCM_RTS : TIOCM_DTR,
               .inverted = colon[1] == '-'};
    snprintf(k->name, sizeof k->name, "%.*s", (int)(colon - spec), spec);
    return true;
}
