#include "unit/output/inbox.h"

#include <stdio.h>

#include "host/history.h"
#include "unit/cli/cli.h"
#include "unit/output/stamp.h"

typedef struct {
    char path[PATH_BYTES];
    bool is_untold;
    still_report report; /* Its content is gone. */
    still_picture shape; /* with no levels */
} open_file;

static bool has_room(const inbox *box)
{
    return !box->room || box->saved < box->room;
}

bool inbox_is_full(const inbox *box)
{
    return !has_room(box) && !box->sharpening;
}

bool inbox_wants(const inbox *box, const still_report *report)
{
    const bool is_awaited = report->ladder.photograph && box->sharpening && report->identity == box->latest;
    return has_room(box) || is_awaited || album_find_rough(&box->saver.album, report);
}

static open_file *open_file_at(const inbox *box, size_t index)
{
    const size_t count = box->open_files.size / sizeof(open_file);
    return index < count ? (open_file *)box->open_files.bytes + index : NULL;
}

static void forget_open_file(inbox *box, size_t index)
{
    buffer_replace(&box->open_files, index * sizeof(open_file), sizeof(open_file), "", 0);
}

/* `sign` is 1 to count the item, and -1 to take that back. */
static void count(inbox *box, const still_report *report, int sign)
{
    if (box->saver.folder || report->picture)
        box->saved += sign;
    if (report->kind == STILL_SEALED)
        box->sealed += sign;
    if (!report->complete)
        box->damaged += sign;
    if (!report->final)
        box->sharpening += sign;
}

/* A photograph counts once, even if the user has moved one of its sizes away. */
static void forget_replaced(inbox *box, const still_report *report)
{
    const open_file *file;
    for (size_t i = 0; (file = open_file_at(box, i)); i++)
        if (strcmp(file->path, box->saver.saved) == 0 ||
            (!file->report.final && file->report.identity == report->identity)) {
            count(box, &file->report, -1);
            forget_open_file(box, i);
            return;
        }
}

static bool add_open_file(inbox *box, const still_report *report, bool is_untold, still_error *error)
{
    open_file file = {.is_untold = is_untold, .report = *report};
    if (report->picture)
        file.shape = *report->picture;
    file.shape.levels = NULL;
    snprintf(file.path, sizeof file.path, "%s", box->saver.saved);
    if (open_file_at(box, ALBUM_FILES) && !open_file_at(box, 0)->is_untold)
        forget_open_file(box, 0);
    buffer_add(&box->open_files, &file, sizeof file);
    return !box->open_files.failed || out_of_memory(error);
}

/* A pipe takes one picture, so it is given only the final one. */
static bool can_replace(const saver *k)
{
    const path_kind kind = path_kind_of(k->path);
    return strcmp(k->path, "-") != 0 && kind != PATH_PIPE && kind != PATH_DEVICE;
}

bool inbox_keep(inbox *box, const still_report *heard, still_error *error)
{
    const still_report copy = stamped(box->o, heard), *report = &copy;
    saver *k = &box->saver;
    if (!report->final && !can_replace(k))
        return true;
    if (!saver_save_received(k, report, error))
        return false;
    forget_replaced(box, report);
    count(box, report, 1);
    box->latest = report->identity;
    const bool is_open = !report->final || album_find_rough(&k->album, report);
    const bool is_untold = is_open && (box->tells_of_rough_last || !report->final);
    if (is_open && !add_open_file(box, report, is_untold, error))
        return false;
    return is_untold || saver_announce(k, box->o, k->saved, report, error);
}

void inbox_restore_unfinished(inbox *box, station *s)
{
    saver *k = &box->saver;
    unfinished_file *f = &box->unfinished;
    const char *slash = strrchr(k->path, '/');
    const char *name = slash ? slash + 1 : k->path;
    char folder[PATH_BYTES];
    snprintf(folder, sizeof folder, "%s%s", k->path, *name ? "/" : "");
    f->warn = warn;
    if (k->folder)
        snprintf(f->path, sizeof f->path, "%s" UNFINISHED_NAME, folder);
    else
        snprintf(f->path, sizeof f->path, "%.*s.%s" UNFINISHED_NAME, (int)(name - k->path), k->path, name);
    if (!k->folder && path_kind_of(k->path) != PATH_FILE)
        unfinished_file_remove(f);
    if (unfinished_file_restore(f, s) && k->folder)
        history_recall_rough(folder, &k->album);
}

void inbox_keep_unfinished(inbox *box, station *s)
{
    const saver *k = &box->saver;
    if (k->folder || (box->damaged && path_kind_of(k->path) == PATH_FILE))
        box->has_kept_unfinished |= unfinished_file_keep(&box->unfinished, s);
    else if (box->saved)
        unfinished_file_remove(&box->unfinished);
}

bool inbox_close(inbox *box, still_error *error)
{
    bool told = true;
    open_file *file;
    for (size_t i = 0; told && (file = open_file_at(box, i)); i++) {
        if (!file->is_untold)
            continue;
        file->report.picture = file->report.picture ? &file->shape : NULL;
        told = saver_announce(&box->saver, box->o, file->path, &file->report, error);
        saver_collect(&box->saver, true);
    }
    buffer_free(&box->open_files);
    saver_collect(&box->saver, true);
    return told;
}
