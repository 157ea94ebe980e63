/* Keying by a GPIO pin of a C-Media CM108 or CM119 sound card, or of one that imitates them, through its
 * hidraw device. The pin stays as it was set when that is closed. */
#include "host/port/key.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/hidraw.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* After the report's number come a byte that selects the pins, their levels, which are outputs, and a spare.
 */
static int set_pin(key *k, bool keyed)
{
    const uint8_t report[] = {0, 0, keyed ? k->pin : 0, k->pin, 0};
    const ssize_t written = write(k->fd, report, sizeof report);
    return written == sizeof report ? 0 : written < 0 ? errno : EIO;
}

static int open_device(key *k)
{
    if ((k->fd = open(k->name, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) < 0)
        return errno;
    if (ioctl(k->fd, HIDIOCGRAWINFO, &(struct hidraw_devinfo){0}) != 0)
        return ENOTTY;
    return flock(k->fd, LOCK_EX | LOCK_NB) == 0 ? 0 : EBUSY;
}

bool key_choose_cm108(key *k, const char *spec)
{
    const char *colon = strrchr(spec, ':');
    if (!colon || colon == spec || strncasecmp(colon, ":gpio", strlen(":gpio")) != 0)
        return false;
    const char *number = colon + strlen(":gpio");
    if (*number < '1' || *number > '8' || number[1])
        return false;
    *k = (key){.open = open_device,
               .set = set_pin,
               .refresh = set_pin,
               .outlives = true,
               .fd = -1,
               .pin = (uint8_t)(1 << (*number - '1'))};
    snprintf(k->name, sizeof k->name, "%.*s", (int)(colon - spec), spec);
    return true;
}
