#include "host/gallery.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/history.h"
#include "host/thread.h"
#include "host/unfinished_file.h"
#include "rx/parcel_reader.h"
#include "rx/report.h"
#include "station/json.h"
#include "tx/bursts.h"

enum { MOST_HELD = 32 };
#define RETRY_SECONDS 2.0

struct gallery {
    gallery_events events;
    char folder[PATH_BYTES], full_path[PATH_BYTES];
    unfinished_file unfinished;
    album album;
    double failed_at;
    mutex *lock;                  /* over what follows */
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
    g->album.keeps_latest_live = true;
    snprintf(g->folder, sizeof g->folder, "%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
    snprintf(g->unfinished.path, sizeof g->unfinished.path, "%s" UNFINISHED_NAME, g->folder);
    g->unfinished.warn = events.warn;
    g->lock = mutex_create(error);
    if (g->lock && make_folder(g->folder, error)) {
        path_resolve(g->folder, g->full_path);
        return g;
    }
    mutex_destroy(g->lock);
    free(g);
    return NULL;
}

void gallery_add(gallery *g, const still_report *report)
{
    mutex_lock(g->lock);
    still_report copy = {0};
    if (g->count < MOST_HELD && report_keep(&copy, report))
        g->held[g->count++] = copy;
    else
        g->lost++;
    mutex_unlock(g->lock);
}

/* An item is still of use without its figures. */
static bool save_item(gallery *g, const still_report *report, char path[PATH_BYTES], still_error *error)
{
    const char *sharper = album_find_sharper(&g->album, report);
    if (sharper) {
        snprintf(path, PATH_BYTES, "%s", sharper);
        return true;
    }
    char folder[PATH_BYTES + sizeof HISTORY_FILES], label_path[PATH_BYTES];
    snprintf(folder, sizeof folder, "%s%s", g->folder, report->picture ? "" : HISTORY_FILES);
    if (!album_save(&g->album, folder, report, path, error))
        return false;
    if (!report->picture && history_label_path(g->folder, strrchr(path, '/') + 1, label_path)) {
        buffer text = {0};
        label_write(report, &text);
        save_buffer(label_path, &text, NULL);
        buffer_free(&text);
    }
    return true;
}

static bool save_oldest(gallery *g)
{
    mutex_lock(g->lock);
    still_report oldest = g->count ? g->held[0] : (still_report){0};
    mutex_unlock(g->lock);
    if (!report_has_content(&oldest))
        return false;
    still_error error = {.text = ""};
    char path[PATH_BYTES];
    const bool saved = save_item(g, &oldest, path, &error);
    mutex_lock(g->lock);
    const bool news = !saved && !*g->trouble.text;
    g->trouble = saved ? (still_error){.text = ""} : error;
    if (saved) {
        g->version++;
        g->count--;
        memmove(g->held, g->held + 1, (size_t)g->count * sizeof *g->held);
    }
    mutex_unlock(g->lock);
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

void gallery_restore_unfinished(gallery *g, station *s)
{
    if (unfinished_file_restore(&g->unfinished, s))
        history_recall_rough(g->folder, &g->album);
}

void gallery_keep_unfinished(gallery *g, station *s)
{
    unfinished_file_keep(&g->unfinished, s);
}

void gallery_describe(gallery *g, buffer *json)
{
    mutex_lock(g->lock);
    json_text(json, "folder", g->full_path);
    json_number(json, "version", g->version);
    json_number(json, "unsaved", g->count);
    json_number(json, "lost", g->lost);
    json_text(json, "trouble", *g->trouble.text ? g->trouble.text : NULL);
    mutex_unlock(g->lock);
}

const char *gallery_folder(const gallery *g)
{
    return g->folder;
}

bool gallery_delete(gallery *g, const char *name, still_error *error)
{
    if (!history_delete(g->folder, name, error))
        return false;
    mutex_lock(g->lock);
    g->version++;
    mutex_unlock(g->lock);
    return true;
}

static void add_opened(void *user, const still_report *report)
{
    gallery_add(user, report);
}

bool gallery_unseal(gallery *g, const char *name, const char *passphrase, still_error *error)
{
    label l = {0};
    size_t size = 0;
    const bool is_sealed = history_read_label(g->folder, name, &l) && l.report.kind == STILL_SEALED;
    const int fd = is_sealed ? history_open(g->folder, name, &size) : -1;
    uint8_t *bytes = fd >= 0 && size <= SEALED_FILE_MOST_BYTES ? allocate(size + 1, 1, NULL) : NULL;
    const bool is_read = bytes && read(fd, bytes, size) == (ssize_t)size;
    if (fd >= 0)
        close(fd);
    l.report.bytes = bytes;
    l.report.size = size;
    l.report.final = true;
    tx_mode mode;
    l.report.mode =
        tx_find_mode(l.mode, &mode, NULL) ? tx_mode_name(mode) : VOICE_MODE; /* to outlive the label */
    const bool opened = is_read ? unseal(&l.report, passphrase, AGE_WORK, add_opened, g, error) == AGE_OPENED
                                : FAIL(error, "%.80s: the gallery has no such sealed item", name);
    free(bytes);
    return opened;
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
    mutex_destroy(g->lock);
    free(g);
    return !lost;
}
