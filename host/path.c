#include "host/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(PATH_BYTES >= PATH_MAX, "realpath() may write PATH_MAX bytes");

path_kind path_kind_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return PATH_MISSING;
    if (S_ISREG(status.st_mode))
        return PATH_FILE;
    if (S_ISDIR(status.st_mode))
        return PATH_FOLDER;
    return S_ISFIFO(status.st_mode) ? PATH_PIPE : PATH_DEVICE;
}

void path_resolve(const char *path, char resolved[PATH_BYTES])
{
    if (!realpath(path, resolved))
        snprintf(resolved, PATH_BYTES, "%s", path);
}

bool path_stamp(const char *path, file_stamp *stamp)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *stamp = (file_stamp){.device = status.st_dev,
                          .number = status.st_ino,
                          .size = status.st_size,
                          .modified_s = status.st_mtim.tv_sec,
                          .modified_ns = status.st_mtim.tv_nsec};
    return true;
}

bool path_is_unchanged(const char *path, const file_stamp *stamp)
{
    file_stamp now;
    return path_stamp(path, &now) && memcmp(&now, stamp, sizeof now) == 0;
}

bool temporary_copy(temporary *t, const void *bytes, size_t count, still_error *error)
{
    FILE *copy = tmpfile();
    const bool is_written = copy && fwrite(bytes, 1, count, copy) == count && fseek(copy, 0, SEEK_SET) == 0;
    t->fd = is_written ? fcntl(fileno(copy), F_DUPFD_CLOEXEC, 0) : -1;
    if (t->fd < 0)
        error_set(error, "cannot make a temporary copy: %s", strerror(errno));
    if (copy)
        fclose(copy);
    snprintf(t->path, sizeof t->path, "/dev/fd/%d", t->fd);
    return t->fd >= 0;
}

bool temporary_name(temporary *t, const char *name, still_error *error)
{
    char folder[] = P_tmpdir "/stillphone-XXXXXX";
    if (!mkdtemp(folder))
        return FAIL(error, "cannot make a temporary folder: %s", strerror(errno));
    t->fd = -1;
    snprintf(t->path, sizeof t->path, "%s/%s", folder, name);
    return true;
}

void temporary_remove(temporary *t)
{
    if (t->fd >= 0) {
        close(t->fd);
        return;
    }
    unlink(t->path);
    *strrchr(t->path, '/') = 0;
    rmdir(t->path);
}
