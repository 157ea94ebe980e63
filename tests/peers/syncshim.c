/* For LD_PRELOAD. It tells on standard error of each name that is made and each sync, once that is done. With
 * SYNCSHIM_ERRNO, the sync of a folder fails with that number. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int tell(int result, const char *what, const char *path)
{
    if (result == 0)
        dprintf(STDERR_FILENO, "syncshim %s %s\n", what, path);
    return result;
}

int mkdir(const char *path, mode_t mode)
{
    return tell(mkdirat(AT_FDCWD, path, mode), "named", path);
}

int link(const char *from, const char *to)
{
    return tell(linkat(AT_FDCWD, from, AT_FDCWD, to, 0), "named", to);
}

int rename(const char *from, const char *to)
{
    return tell(renameat(AT_FDCWD, from, AT_FDCWD, to), "named", to);
}

int fsync(int fd)
{
    struct stat status;
    if (fstat(fd, &status) != 0 || !S_ISDIR(status.st_mode))
        return tell(fdatasync(fd), "synced", "content");
    const char *failure = getenv("SYNCSHIM_ERRNO");
    if (failure) {
        errno = (int)strtol(failure, NULL, 10);
        return -1;
    }
    char descriptor[32];
    char path[PATH_MAX];
    snprintf(descriptor, sizeof descriptor, "/proc/self/fd/%d", fd);
    return realpath(descriptor, path) ? tell(fdatasync(fd), "synced", path) : -1;
}
