#include "host/album.h"

#include <stdio.h>
#include <string.h>

#include "host/image/label.h"

bool album_save_new(const char *folder, file_name name, buffer *content, char saved[PATH_BYTES],
                    still_error *error)
{
    const bool done = make_folder(folder, error) &&
                      save_buffer_as_new(folder, name.stem, name.extension, content, saved, error);
    buffer_free(content);
    return done;
}

static int place_of(const album *a, uint64_t identity)
{
    for (int i = 0; identity && i < ALBUM_ROUGH_FILES; i++)
        if (a->rough[i].identity == identity)
            return i;
    return -1;
}

static bool is_unchanged(const rough_file *file)
{
    return path_is_unchanged(file->path, &file->as_saved);
}

const char *album_find_rough(const album *a, const still_report *report)
{
    const int place = place_of(a, report->identity);
    if (place < 0 || !report->picture)
        return NULL;
    const rough_file *file = &a->rough[place];
    const bool is_as_good = report->complete || report->progress >= file->progress;
    return is_as_good && is_unchanged(file) ? file->path : NULL;
}

void album_note(album *a, const still_report *report, const char *path)
{
    int place = place_of(a, report->identity);
    if (place >= 0)
        a->rough[place].identity = 0;
    file_stamp stamp;
    const bool is_file = strcmp(path, "-") != 0 && path_stamp(path, &stamp);
    if (report->complete || !report->identity || !is_file)
        return;
    if (place < 0) {
        place = a->next_place;
        a->next_place = (place + 1) % ALBUM_ROUGH_FILES;
    }
    rough_file *file = &a->rough[place];
    *file = (rough_file){.identity = report->identity, .progress = report->progress, .as_saved = stamp};
    snprintf(file->path, sizeof file->path, "%s", path);
}

static const char *find_replaced(const album *a, const still_report *report)
{
    const bool follows = report->is_live && *a->live.path && strcmp(a->live_callsign, report->callsign) == 0;
    /* A rough picture has no callsign yet. */
    const bool may_follow = report->is_live && *a->live.path && !report->complete;
    return (follows || may_follow) && is_unchanged(&a->live) ? a->live.path : album_find_rough(a, report);
}

static void note_live(album *a, const still_report *report, const char *path)
{
    const bool is_live = a->keeps_latest_live && report->is_live && path_stamp(path, &a->live.as_saved);
    snprintf(a->live.path, sizeof a->live.path, "%s", is_live ? path : "");
    if (report->complete)
        memcpy(a->live_callsign, report->callsign, sizeof a->live_callsign);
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
    if (done) {
        album_note(a, report, saved);
        note_live(a, report, saved);
    }
    return done;
}
