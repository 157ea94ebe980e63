#include "host/history.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/system.h"
#include "station/arrivals.h"
#include "station/status.h"

enum { PAGE = 60 };

typedef struct {
    double time;
    char name[sizeof HISTORY_FILES + NAME_MAX];
} entry;

/* The name within files/, or NULL if it is a picture's. */
static const char *file_of(const char *name)
{
    return strncmp(name, HISTORY_FILES, strlen(HISTORY_FILES)) == 0 ? name + strlen(HISTORY_FILES) : NULL;
}

static bool is_entry_name(const char *name)
{
    const char *own = file_of(name) ? file_of(name) : name;
    return own[0] && own[0] != '.' && !strchr(own, '/') && (file_of(name) || has_extension(name, "png"));
}

static bool path_of(const char *folder, const char *name, char path[PATH_BYTES])
{
    return is_entry_name(name) && snprintf(path, PATH_BYTES, "%s%s", folder, name) < PATH_BYTES;
}

bool history_label_path(const char *folder, const char *file, char path[PATH_BYTES])
{
    return snprintf(path, PATH_BYTES, "%s" HISTORY_FILES ".%s.label", folder, file) < PATH_BYTES;
}

static int open_regular(const char *path, size_t *size)
{
    const int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (fd >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && fcntl(fd, F_SETFL, 0) == 0) {
        *size = (size_t)status.st_size;
        return fd;
    }
    if (fd >= 0)
        close(fd);
    return -1;
}

int history_open(const char *folder, const char *name, size_t *size)
{
    char path[PATH_BYTES];
    return path_of(folder, name, path) ? open_regular(path, size) : -1;
}

/* Returns how many bytes it gave. */
static size_t read_start(const char *path, char start[LABEL_WITHIN_BYTES])
{
    const int fd = open_regular(path, &(size_t){0});
    if (fd < 0)
        return 0;
    const ssize_t got = read(fd, start, LABEL_WITHIN_BYTES - 1);
    close(fd);
    return got < 0 ? 0 : (size_t)got;
}

bool history_read_label(const char *folder, const char *name, label *out)
{
    char path[PATH_BYTES], start[LABEL_WITHIN_BYTES] = "";
    if (!path_of(folder, name, path))
        return false;
    if (!file_of(name))
        return label_read((const uint8_t *)start, read_start(path, start), out);
    if (!history_label_path(folder, file_of(name), path) || !read_start(path, start))
        snprintf(start, sizeof start, "kind=file\ncomplete=1\n");
    label_parse(start, out);
    return true;
}

bool history_delete(const char *folder, const char *name, still_error *error)
{
    char path[PATH_BYTES];
    if (!path_of(folder, name, path))
        return FAIL(error, "%.80s: the gallery has no such picture", name);
    if (unlink(path) != 0)
        return FAIL(error, "%s: %s", name, strerror(errno));
    if (file_of(name) && history_label_path(folder, file_of(name), path))
        unlink(path);
    return true;
}

static void find_entries(const char *folder, const char *within, buffer *found)
{
    char path[PATH_BYTES];
    DIR *files = snprintf(path, sizeof path, "%s%s", folder, within) < PATH_BYTES ? opendir(path) : NULL;
    for (const struct dirent *file; files && (file = readdir(files));) {
        entry e = {0};
        struct stat status;
        snprintf(e.name, sizeof e.name, "%s%s", within, file->d_name);
        if (!is_entry_name(e.name) ||
            fstatat(dirfd(files), file->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        e.time = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
        buffer_add(found, &e, sizeof e);
    }
    if (files)
        closedir(files);
}

static int newest_first(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    return x->time != y->time ? (x->time < y->time) - (x->time > y->time) : strverscmp(y->name, x->name);
}

/* Returns how many there are. */
static int sort_entries(buffer *found)
{
    const size_t total = found->size / sizeof(entry);
    if (total)
        qsort(found->bytes, total, sizeof(entry), newest_first);
    return (int)total;
}

void history_recall_rough(const char *folder, album *a)
{
    buffer found = {0};
    find_entries(folder, "", &found);
    for (int i = min_int(sort_entries(&found), ARRIVALS_ITEMS) - 1; i >= 0; i--) {
        const char *name = ((const entry *)found.bytes)[i].name;
        char path[PATH_BYTES];
        label l;
        if (history_read_label(folder, name, &l) && !l.report.is_live && path_of(folder, name, path))
            album_note(a, &l.report, path);
    }
    buffer_free(&found);
}

typedef void describer(const entry *e, const label *l, buffer *json);

static void describe_picture(const entry *e, const label *l, buffer *json)
{
    json_text(json, "name", e->name);
    json_number(json, "time", floor(e->time));
    json_number(json, "width", l->width);
    json_number(json, "height", l->height);
    json_text(json, "mode", l->report.mode);
    json_number(json, "snr_db", l->report.snr_db);
    json_number(json, "seconds", l->report.seconds);
    json_bool(json, "complete", l->report.complete);
    json_bool(json, "verified", l->report.verified);
    json_bool(json, "lossy", l->report.lossy);
    json_text(json, "callsign", *l->report.callsign ? l->report.callsign : NULL);
    json_text(json, "caption", *l->report.whole_caption ? l->report.whole_caption : NULL);
}

static void describe_entry(const entry *e, const label *l, buffer *json)
{
    const still_picture shape = {.width = l->width, .height = l->height};
    still_report report = l->report;
    report.picture = l->width ? &shape : NULL;
    status_of_item(&report, e->name, json);
    json_number(json, "time_ms", floor(1000 * e->time));
}

/* Describes those from `first` on, and at most `count`. It frees the list. */
static void list(const char *folder, buffer *found, int first, int count, describer *describe, buffer *json)
{
    const entry *entries = (const entry *)found->bytes;
    const int total = sort_entries(found);
    for (int i = first; entries && i < total && i - first < count; i++) {
        label l;
        if (!history_read_label(folder, entries[i].name, &l))
            continue;
        json_open(json, NULL, '{');
        describe(&entries[i], &l, json);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_number(json, "total", total);
    buffer_free(found);
}

void history_list_pictures(const char *folder, int skip, buffer *json)
{
    buffer found = {0};
    find_entries(folder, "", &found);
    json_open(json, "pictures", '[');
    list(folder, &found, skip, PAGE, describe_picture, json);
}

void history_list(const char *folder, int count, buffer *json)
{
    buffer found = {0};
    find_entries(folder, "", &found);
    find_entries(folder, HISTORY_FILES, &found);
    json_open(json, "entries", '[');
    list(folder, &found, 0, count, describe_entry, json);
}
