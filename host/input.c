#include "host/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STOP_CHECK_MS = 100 };

/* Takes the descriptor over; below 0, errno says why there is none. */
static input *adopt(int fd, const char *name, stopper stop, still_error *error)
{
    const int cause = errno;
    input *in = allocate(1, sizeof *in, error);
    if (!in) {
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    in->fd = fd;
    in->name = name;
    in->stop = stop;
    struct stat status;
    if (in->fd < 0 || fstat(in->fd, &status) != 0) {
        in->failure = fd < 0 ? cause : errno;
    } else {
        in->size = S_ISREG(status.st_mode) ? status.st_size : -1;
        in->failure = S_ISDIR(status.st_mode) ? EISDIR : 0;
    }
    if (input_check(in, error))
        return in;
    input_close(in);
    return NULL;
}

input *input_of_descriptor(int fd, const char *name, stopper stop, still_error *error)
{
    return adopt(fcntl(fd, F_DUPFD_CLOEXEC, 0), name, stop, error);
}

input *input_open(const char *path, stopper stop, still_error *error)
{
    if (strcmp(path, "-") == 0)
        return input_of_descriptor(STDIN_FILENO, STANDARD_INPUT, stop, error);
    /* Without O_NONBLOCK, opening a FIFO would wait for its writer where nothing can call the wait off. */
    return adopt(open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), path, stop, error);
}

static bool read_more(input *in)
{
    while (!in->failure) {
        struct pollfd wait = {.fd = in->fd, .events = POLLIN};
        if (in->size < 0 && stop_asked(&in->stop))
            return false;
        if (in->size < 0 && poll(&wait, 1, STOP_CHECK_MS) <= 0)
            continue;
        const ssize_t got = read(in->fd, in->ahead + in->tail, sizeof in->ahead - in->tail);
        if (got >= 0) {
            in->tail += (size_t)got;
            return got > 0;
        }
        if (errno != EINTR && errno != EAGAIN)
            in->failure = errno;
    }
    return false;
}

const uint8_t *input_peek(input *in, size_t *count)
{
    const size_t wanted = min_size(*count, INPUT_PEEK_MOST);
    if (in->tail - in->head < wanted) {
        memmove(in->ahead, in->ahead + in->head, in->tail - in->head);
        in->tail -= in->head;
        in->head = 0;
        while (in->tail < wanted && read_more(in)) {
        }
    }
    *count = min_size(wanted, in->tail - in->head);
    return in->ahead + in->head;
}

bool input_starts_with(input *in, const char *text)
{
    size_t count = strlen(text);
    const uint8_t *start = input_peek(in, &count);
    return count == strlen(text) && memcmp(start, text, count) == 0;
}

size_t input_read(input *in, void *bytes, size_t count)
{
    size_t done = 0;
    while (done < count) {
        size_t part = 1;
        const uint8_t *next = input_peek(in, &part);
        if (!part)
            break;
        part = min_size(count - done, in->tail - in->head);
        if (bytes)
            memcpy((uint8_t *)bytes + done, next, part);
        in->head += part;
        done += part;
    }
    in->position += (int64_t)done;
    return done;
}

bool input_check(const input *in, still_error *error)
{
    return !in->failure || FAIL(error, "%s: %s", in->name, strerror(in->failure));
}

void input_close(input *in)
{
    if (in && in->fd >= 0)
        close(in->fd);
    free(in);
}
