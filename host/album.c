#include "host/album.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "host/image/label.h"

#define SAME_PROGRESS 0.01 /* The same sound, heard again, gives the same progress to within this. */

bool album_save_new(const char *folder, file_name name, buffer *content, char saved[PATH_BYTES],
                    still_error *error)
{
    const bool done = make_folder(folder, error) &&
                      save_buffer_as_new(folder, name.stem, name.extension, content, saved, error);
    buffer_free(content);
    return done;
}

static bool follows_in_stream(const album *a, const album_file *file, const still_report *report)
{
    return a->keeps_latest_live && report->is_live && file->entry == report->arrival.entry;
}

/* The pictures of a stream are all one entry. */
static bool is_rough_copy(const album_file *file, const still_report *report)
{
    const bool is_same =
        report->is_live ? file->identity == report->identity : file->entry == report->arrival.entry;
    return file->entry && file->is_rough && is_same && file->is_sealed == (report->kind == STILL_SEALED);
}

/* A rough picture is worth less than 1, and a size of a photograph its bytes. */
static double worth_of(const still_report *report)
{
    if (!report->complete)
        return report->progress;
    return report->ladder.bytes ? (double)report->ladder.bytes : INFINITY;
}

/* Once a photograph's last size has come, the same again is another sending. */
static double least_worth_after(const still_report *report)
{
    return report->complete && !report->is_sharpening ? worth_of(report) + 1
                                                      : worth_of(report) - SAME_PROGRESS;
}

const char *album_find_rough(const album *a, const still_report *report)
{
    const bool may_replace = report->picture || report->ladder.photograph;
    for (const album_file *file = a->files; may_replace && file < a->files + ALBUM_FILES; file++) {
        const bool is_as_good = worth_of(report) >= file->least_worth;
        if (is_rough_copy(file, report) && is_as_good && path_is_unchanged(file->path, &file->as_saved))
            return file->path;
    }
    return NULL;
}

const char *album_find_sharper(const album *a, const still_report *report)
{
    for (const album_file *file = a->files; report->ladder.bytes && file < a->files + ALBUM_FILES; file++)
        if (is_rough_copy(file, report) && worth_of(report) < file->least_worth &&
            path_is_unchanged(file->path, &file->as_saved))
            return file->path;
    return NULL;
}

static const char *find_replaced(const album *a, const still_report *report)
{
    for (const album_file *file = a->files; file < a->files + ALBUM_FILES; file++)
        if (follows_in_stream(a, file, report) && path_is_unchanged(file->path, &file->as_saved))
            return file->path;
    return album_find_rough(a, report);
}

void album_note(album *a, const still_report *report, const char *path)
{
    album_file *place = NULL;
    for (album_file *file = a->files; file < a->files + ALBUM_FILES; file++)
        if (follows_in_stream(a, file, report) || is_rough_copy(file, report)) {
            file->entry = 0;
            place = file;
        }
    const bool is_rough = !report->complete || report->ladder.bytes;
    const bool may_be_replaced = is_rough || (report->is_live && a->keeps_latest_live);
    file_stamp stamp;
    if (!may_be_replaced || !report->identity || !report->arrival.entry || strcmp(path, "-") == 0 ||
        !path_stamp(path, &stamp))
        return;
    if (!place) {
        place = &a->files[a->next_place];
        a->next_place = (a->next_place + 1) % ALBUM_FILES;
    }
    *place = (album_file){
        .entry = report->arrival.entry,
        .identity = report->identity,
        .is_rough = is_rough,
        .is_sealed = report->kind == STILL_SEALED,
        .least_worth = least_worth_after(report),
        .as_saved = stamp,
    };
    snprintf(place->path, sizeof place->path, "%s", path);
}

bool album_save(album *a, const char *folder, const still_report *report, char saved[PATH_BYTES],
                still_error *error)
{
    buffer content = {0};
    if (report->picture)
        label_encode_picture(report, IMAGE_PNG, &content);
    else
        buffer_add(&content, report->bytes, report->size);
    const char *rough = find_replaced(a, report);
    bool done;
    if (rough) {
        snprintf(saved, PATH_BYTES, "%s", rough);
        done = save_buffer(saved, &content, error);
        buffer_free(&content);
    } else {
        done = album_save_new(folder, file_name_for(report), &content, saved, error);
    }
    if (done)
        album_note(a, report, saved);
    return done;
}
