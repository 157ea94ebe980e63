#include "host/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static bool fail_with_errno(const char *name, still_error *error)
{
    return FAIL(error, "%s: %s", name, strerror(errno));
}

#define DRAFT_PREFIX ".stillphone-"
#define DRAFT_SUFFIX ".part"

/* A draft is locked for as long as its writer lives. A new one is spared, as it may not be locked yet. */
static void remove_orphans(const char *folder)
{
    enum { LEAST_AGE_SECONDS = 2 };
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (fnmatch(DRAFT_PREFIX "[0-9]*-[0-9]*" DRAFT_SUFFIX, entry->d_name, 0) != 0)
            continue;
        const int fd = openat(dirfd(entries), entry->d_name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        struct stat status;
        if (fd < 0)
            continue;
        if (fstat(fd, &status) == 0 && status.st_mtime + LEAST_AGE_SECONDS < time(NULL) &&
            flock(fd, LOCK_EX | LOCK_NB) == 0)
            unlinkat(dirfd(entries), entry->d_name, 0);
        close(fd);
    }
    if (entries)
        closedir(entries);
}

static int length_of_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static void name_folder_of(const char *path, char folder[PATH_BYTES + 1])
{
    snprintf(folder, PATH_BYTES + 1, "%.*s.", length_of_folder(path), path);
}

/* A new name outlasts a loss of power only once its folder is synced. A folder that may not be read cannot
 * be, nor can those of some file systems; that is no reason to refuse them. */
static bool sync_folder_of(const char *path)
{
    char folder[PATH_BYTES + 1];
    name_folder_of(path, folder);
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno == EACCES;
    const int cause = fsync(fd) == 0 ? 0 : errno;
    close(fd);
    errno = cause;
    return !cause || cause == EINVAL || cause == ENOTSUP;
}

/* Gives the file a hidden name, or makes it under one. */
static bool name_draft(output *out)
{
    char nameless[32];
    snprintf(nameless, sizeof nameless, "/proc/self/fd/%d", out->fd);
    for (int attempt = 0; !out->has_draft; attempt++) {
        snprintf(out->draft, sizeof out->draft, "%.*s" DRAFT_PREFIX "%ld-%d" DRAFT_SUFFIX,
                 length_of_folder(out->path), out->path, (long)getpid(), attempt);
        if (out->fd >= 0)
            out->has_draft = linkat(AT_FDCWD, nameless, AT_FDCWD, out->draft, AT_SYMLINK_FOLLOW) == 0;
        else
            out->has_draft = (out->fd = open(out->draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0;
        if (!out->has_draft && errno != EEXIST)
            return false;
    }
    return true;
}

/* A file with no name goes with its program, however that ends. Not every file system has them. */
static bool open_draft(output *out, still_error *error)
{
    char folder[PATH_BYTES + 1];
    name_folder_of(out->path, folder);
    remove_orphans(folder);
    out->fd = access("/proc/self/fd", X_OK) == 0 ? open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666) : -1;
    if (out->fd < 0 && !name_draft(out))
        return fail_with_errno(out->name, error);
    flock(out->fd, LOCK_EX | LOCK_NB);
    return true;
}

bool output_open(output *out, const char *path, still_error *error)
{
    const bool standard = strcmp(path, "-") == 0;
    *out = (output){.name = standard ? "standard output" : path, .fd = -1};
    const path_kind kind = path_kind_of(path);
    out->in_place = standard || (kind != PATH_MISSING && kind != PATH_FILE);
    if (out->in_place) {
        out->fd = standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_WRONLY | O_CLOEXEC);
        return out->fd >= 0 || fail_with_errno(out->name, error);
    }
    if (strlen(path) >= sizeof out->path)
        return FAIL(error, "%.60s...: the name is too long", path);
    path_resolve(path, out->path); /* so that a symbolic link stays one */
    return open_draft(out, error);
}

bool output_write(output *out, const void *bytes, size_t count, still_error *error)
{
    const bool may_wait = out->in_place && out->stop.asked;
    for (size_t done = 0; done < count;) {
        struct pollfd wait = {.fd = out->fd, .events = POLLOUT};
        if (may_wait && poll(&wait, 1, 100) <= 0) {
            if (stop_asked(&out->stop))
                return FAIL(error, "%s: stopped while waiting for its reader", out->name);
            continue;
        }
        /* A pipe that polls as writable is only sure to take PIPE_BUF bytes without blocking. */
        const size_t part = may_wait ? min_size(count - done, PIPE_BUF) : count - done;
        const ssize_t wrote = write(out->fd, (const uint8_t *)bytes + done, part);
        if (wrote >= 0) {
            done += (size_t)wrote;
        } else if (errno != EINTR && errno != EAGAIN) {
            out->reader_left = errno == EPIPE;
            return fail_with_errno(out->name, error);
        }
    }
    return true;
}

void output_abandon(output *out)
{
    if (out->fd < 0)
        return;
    close(out->fd);
    out->fd = -1;
    if (out->has_draft)
        unlink(out->draft);
}

bool output_commit(output *out, still_error *error)
{
    if (!out->in_place && (fsync(out->fd) != 0 || !name_draft(out) || rename(out->draft, out->path) != 0)) {
        fail_with_errno(out->name, error);
        output_abandon(out);
        return false;
    }
    close(out->fd);
    out->fd = -1;
    return out->in_place || sync_folder_of(out->path) || fail_with_errno(out->name, error);
}

static bool write_all(output *out, const buffer *content, still_error *error)
{
    if (content->failed ? FAIL(error, "%s: out of memory", out->name)
                        : output_write(out, content->bytes, content->size, error))
        return true;
    output_abandon(out);
    return false;
}

bool save_buffer(const char *path, const buffer *content, still_error *error)
{
    output out;
    return output_open(&out, path, error) && write_all(&out, content, error) && output_commit(&out, error);
}

/* link() never replaces a file. Where there are no links (FAT), an empty file reserves the name instead. */
static bool take_name(const char *draft, const char *path)
{
    if (link(draft, path) == 0)
        return true;
    const int reserved = errno == EEXIST ? -1 : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (reserved < 0)
        return false;
    close(reserved);
    return rename(draft, path) == 0;
}

bool save_buffer_as_new(const char *folder, const char *stem, const char *extension, const buffer *content,
                        char saved[PATH_BYTES], still_error *error)
{
    output out = {.name = folder, .fd = -1};
    const char *slash = *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (strlen(folder) + strlen(stem) + strlen(extension) + 16 >= PATH_BYTES)
        return FAIL(error, "%.60s...: the name is too long", folder);
    snprintf(out.path, sizeof out.path, "%s%s%s", folder, slash, stem);
    if (!open_draft(&out, error) || !write_all(&out, content, error))
        return false;
    bool named = false;
    if (fsync(out.fd) == 0 && name_draft(&out)) {
        const char *dot = *extension ? "." : "";
        snprintf(saved, PATH_BYTES, "%s%s%s%s%s", folder, slash, stem, dot, extension);
        for (int n = 2; !(named = take_name(out.draft, saved)) && errno == EEXIST; n++)
            snprintf(saved, PATH_BYTES, "%s%s%s-%d%s%s", folder, slash, stem, n, dot, extension);
    }
    if (!named)
        fail_with_errno(folder, error);
    output_abandon(&out);
    if (!named || sync_folder_of(saved))
        return named;
    fail_with_errno(folder, error);
    unlink(saved); /* or each new try would leave one more copy */
    return false;
}

static bool make_one_folder(const char *path)
{
    if (mkdir(path, 0777) != 0)
        return errno == EEXIST;
    if (sync_folder_of(path))
        return true;
    const int cause = errno;
    rmdir(path); /* or the next try would take it for one that is on the disk */
    errno = cause;
    return false;
}

bool make_folder(const char *path, still_error *error)
{
    char part[PATH_BYTES];
    if (snprintf(part, sizeof part, "%s/", path) >= (int)sizeof part)
        return FAIL(error, "%.60s...: the name is too long", path);
    for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        if (!make_one_folder(part))
            return fail_with_errno(path, error);
        *slash = '/';
    }
    return access(part, W_OK | X_OK) == 0 || fail_with_errno(path, error);
}
