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

bool inbox_is_full(const inbox *box)
{
    return box->room && box->saved >= box->room;
}

bool inbox_wants(const inbox *box, const still_report *report)
{
    return !inbox_is_full(box) || album_find_rough(&box->saver.album, report);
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
}

static void forget_replaced(inbox *box, const char *path)
{
    const open_file *file;
    for (size_t i = 0; (file = open_file_at(box, i)); i++)
        if (strcmp(file->path, path) == 0) {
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

bool inbox_keep(inbox *box, const still_report *final, still_error *error)
{
    const still_report copy = stamped(box->o, final), *report = &copy;
    saver *k = &box->saver;
    if (!saver_save_received(k, report, error))
        return false;
    forget_replaced(box, k->saved);
    count(box, report, 1);
    const bool is_open = album_find_rough(&k->album, report) != NULL;
    const bool is_untold = is_open && box->tells_of_rough_last;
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
        remove(f->path);
    if (unfinished_file_restore(f, s) && k->folder)
        history_recall_rough(folder, &k->album);
}

void inbox_keep_unfinished(inbox *box, station *s)
{
    const saver *k = &box->saver;
    if (k->folder || (box->damaged && path_kind_of(k->path) == PATH_FILE))
        box->has_kept_unfinished |= unfinished_file_keep(&box->unfinished, s);
    else if (box->saved)
        remove(box->unfinished.path);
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
