#include "unit/output/inbox.h"

#include <stdio.h>

#include "unit/output/stamp.h"

typedef struct {
    bool is_replaced;
    char path[PATH_BYTES];
    still_report report;
    still_picture shape; /* with no levels */
} untold_picture;

bool inbox_is_full(const inbox *box)
{
    return box->room && box->saved >= box->room;
}

bool inbox_wants(const inbox *box, const still_report *report)
{
    return !inbox_is_full(box) || album_find_rough(&box->saver.album, report);
}

static untold_picture *untold_at(const inbox *box, size_t index)
{
    const size_t count = box->untold.size / sizeof(untold_picture);
    return index < count ? (untold_picture *)box->untold.bytes + index : NULL;
}

static void forget_untold(inbox *box, const char *path)
{
    untold_picture *untold;
    for (size_t i = 0; (untold = untold_at(box, i)); i++)
        if (strcmp(untold->path, path) == 0)
            untold->is_replaced = true;
}

static bool tell_later(inbox *box, const still_report *report, still_error *error)
{
    untold_picture untold = {.report = *report, .shape = *report->picture};
    untold.shape.levels = NULL;
    snprintf(untold.path, sizeof untold.path, "%s", box->saver.saved);
    buffer_add(&box->untold, &untold, sizeof untold);
    return !box->untold.failed || out_of_memory(error);
}

bool inbox_keep(inbox *box, const still_report *final, still_error *error)
{
    const still_report copy = stamped(box->o, final), *report = &copy;
    saver *k = &box->saver;
    const bool replaces_rough = album_find_rough(&k->album, report) != NULL;
    if (!saver_save_received(k, report, error))
        return false;
    if (replaces_rough) {
        box->damaged--;
        forget_untold(box, k->saved);
    } else if (k->folder || report->picture) {
        box->saved++;
    }
    if (report->kind == STILL_SEALED)
        box->sealed++;
    if (!report->complete)
        box->damaged++;
    if (box->tells_of_rough_last && report->picture && album_find_rough(&k->album, report))
        return tell_later(box, report, error);
    return saver_announce(k, box->o, k->saved, report, error);
}

bool inbox_close(inbox *box, still_error *error)
{
    bool told = true;
    untold_picture *untold;
    for (size_t i = 0; told && (untold = untold_at(box, i)); i++) {
        if (untold->is_replaced)
            continue;
        untold->report.picture = &untold->shape;
        told = saver_announce(&box->saver, box->o, untold->path, &untold->report, error);
        saver_collect(&box->saver, true);
    }
    buffer_free(&box->untold);
    saver_collect(&box->saver, true);
    return told;
}
