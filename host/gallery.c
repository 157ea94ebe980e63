#include "host/gallery.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "codec/pixels.h"
#include "host/image/label.h"
#include "rx/report.h"
#include "station/json.h"

enum { MOST_HELD = 32, PAGE = 60 };
#define FILES "files/"
#define RETRY_SECONDS 2.0

struct gallery {
    gallery_events events;
    char folder[PATH_MAX];
    album album;
    double failed_at;
    pthread_mutex_t lock;         /* over what follows */
    still_report held[MOST_HELD]; /* each owns its content */
    int count, lost;
    unsigned version;
    still_error trouble;
};

gallery *gallery_open(const char *folder, gallery_events events, still_error *error)
{
    gallery *g = allocate(1, sizeof *g, error);
    if (!g)
        return NULL;
    g->events = events;
    snprintf(g->folder, sizeof g->folder, "%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
    if (make_folder(g->folder, error)) {
        pthread_mutex_init(&g->lock, NULL);
        return g;
    }
    free(g);
    return NULL;
}

void gallery_add(gallery *g, const still_report *report)
{
    pthread_mutex_lock(&g->lock);
    still_report copy = {0};
    if (g->count < MOST_HELD && report_keep(&copy, report))
        g->held[g->count++] = copy;
    else
        g->lost++;
    pthread_mutex_unlock(&g->lock);
}

/* False if the path would be too long. */
static bool path_of_label(const gallery *g, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s" FILES ".%s.label", g->folder, name) < PATH_MAX;
}

/* An item is still of use without its figures. */
static bool save_item(gallery *g, const still_report *report, char path[PATH_MAX], still_error *error)
{
    char folder[PATH_MAX + sizeof FILES], label_path[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s", g->folder, report->picture ? "" : FILES);
    if (!album_save(&g->album, folder, report, path, error))
        return false;
    if (!report->picture && path_of_label(g, strrchr(path, '/') + 1, label_path)) {
        buffer text = {0};
        label_write(report, &text);
        save_buffer(label_path, &text, NULL);
        buffer_free(&text);
    }
    return true;
}

static bool save_oldest(gallery *g)
{
    pthread_mutex_lock(&g->lock);
    still_report oldest = g->count ? g->held[0] : (still_report){0};
    pthread_mutex_unlock(&g->lock);
    if (!report_has_content(&oldest))
        return false;
    still_error error = {.text = ""};
    char path[PATH_MAX];
    const bool saved = save_item(g, &oldest, path, &error);
    pthread_mutex_lock(&g->lock);
    const bool news = !saved && !*g->trouble.text;
    g->trouble = saved ? (still_error){.text = ""} : error;
    if (saved) {
        g->version++;
        g->count--;
        memmove(g->held, g->held + 1, (size_t)g->count * sizeof *g->held);
    }
    pthread_mutex_unlock(&g->lock);
    if (news)
        g->events.warn("%s; it is held until it can be saved", error.text);
    g->failed_at = saved ? 0 : monotonic_seconds();
    if (saved) {
        g->events.saved(g->events.user, path, &oldest);
        report_clear(&oldest);
    }
    return saved;
}

void gallery_work(gallery *g)
{
    while (monotonic_seconds() - g->failed_at > RETRY_SECONDS && save_oldest(g))
        continue;
}

void gallery_describe(gallery *g, buffer *json)
{
    pthread_mutex_lock(&g->lock);
    json_number(json, "version", g->version);
    json_number(json, "unsaved", g->count);
    json_number(json, "lost", g->lost);
    json_text(json, "trouble", *g->trouble.text ? g->trouble.text : NULL);
    pthread_mutex_unlock(&g->lock);
}

static bool is_plain_name(const char *name)
{
    return name[0] && name[0] != '.' && !strchr(name, '/');
}

static bool is_picture_name(const char *name)
{
    return is_plain_name(name) && has_extension(name, "png");
}

static int open_within(const gallery *g, const char *folder, const char *name, size_t *size)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s%s", g->folder, folder, name) >= PATH_MAX)
        return -1;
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

int gallery_open_picture(const gallery *g, const char *name, size_t *size)
{
    return is_picture_name(name) ? open_within(g, "", name, size) : -1;
}

int gallery_open_file(const gallery *g, const char *name, size_t *size)
{
    return is_plain_name(name) ? open_within(g, FILES, name, size) : -1;
}

bool gallery_delete(gallery *g, const char *name, still_error *error)
{
    char path[PATH_MAX];
    if (!is_picture_name(name) || snprintf(path, sizeof path, "%s%s", g->folder, name) >= PATH_MAX)
        return FAIL(error, "%.80s: the gallery has no such picture", name);
    if (unlink(path) != 0)
        return FAIL(error, "%s: %s", name, strerror(errno));
    pthread_mutex_lock(&g->lock);
    g->version++;
    pthread_mutex_unlock(&g->lock);
    return true;
}

typedef struct {
    double time;
    char name[NAME_MAX + 1];
} entry;

static int newest_first(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    return x->time != y->time ? (x->time < y->time) - (x->time > y->time) : strverscmp(y->name, x->name);
}

static void describe_entry(const gallery *g, const entry *e, buffer *json)
{
    uint8_t head[LABEL_WITHIN_BYTES];
    const int fd = gallery_open_picture(g, e->name, &(size_t){0});
    if (fd < 0)
        return;
    const ssize_t got = read(fd, head, sizeof head);
    close(fd);
    label l;
    if (got < 0 || !label_read(head, (size_t)got, &l))
        return;
    json_open(json, NULL, '{');
    json_text(json, "name", e->name);
    json_number(json, "time", floor(e->time));
    json_number(json, "width", l.width);
    json_number(json, "height", l.height);
    json_text(json, "mode", *l.mode ? l.mode : NULL);
    json_number(json, "snr_db", l.report.snr_db);
    json_number(json, "seconds", l.report.seconds);
    json_bool(json, "complete", l.report.complete);
    json_bool(json, "verified", l.report.verified);
    json_bool(json, "lossy", l.report.lossy);
    json_text(json, "callsign", *l.report.callsign ? l.report.callsign : NULL);
    json_text(json, "caption", *l.report.whole_caption ? l.report.whole_caption : NULL);
    json_close(json, '}');
}

void gallery_list(const gallery *g, int skip, buffer *json)
{
    buffer found = {0};
    DIR *folder = opendir(g->folder);
    for (const struct dirent *item; folder && (item = readdir(folder));) {
        struct stat status;
        if (!is_picture_name(item->d_name) ||
            fstatat(dirfd(folder), item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        entry e = {.time = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec};
        snprintf(e.name, sizeof e.name, "%s", item->d_name);
        buffer_add(&found, &e, sizeof e);
    }
    if (folder)
        closedir(folder);
    entry *entries = (entry *)found.bytes;
    const int count = (int)(found.size / sizeof *entries);
    if (count)
        qsort(entries, (size_t)count, sizeof *entries, newest_first);
    json_number(json, "total", count);
    json_open(json, "pictures", '[');
    for (int i = skip; entries && i < count && i - skip < PAGE; i++)
        describe_entry(g, &entries[i], json);
    json_close(json, ']');
    buffer_free(&found);
}

bool gallery_close(gallery *g)
{
    if (!g)
        return true;
    g->failed_at = 0;
    gallery_work(g);
    const int lost = g->lost + g->count;
    if (lost)
        g->events.warn("%s: %d of the pictures could not be saved", g->folder, lost);
    while (g->count)
        report_clear(&g->held[--g->count]);
    pthread_mutex_destroy(&g->lock);
    free(g);
    return !lost;
}
