/* Saves received items in a folder. It remembers which files hold rough, sharpening or live pictures, so that
 * the next copy of the same entry (still_arrival) can take the place of one. A file in a folder is replaced
 * only then, and never if anything else has changed the file. */
#ifndef HOST_ALBUM_H
#define HOST_ALBUM_H

#include "host/file_name.h"
#include "host/output.h"
#include "rx/rx.h"

enum { ALBUM_FILES = STILL_MOST_ITEMS }; /* the unfinished pictures that a receiver keeps */

typedef struct {
    uint64_t entry; /* 0 if the place is free */
    uint64_t identity;
    bool is_rough;      /* or a size of a photograph */
    bool is_sealed;     /* What is opened of it has a file of its own. */
    double least_worth; /* of a copy that may take its place */
    char path[PATH_BYTES];
    file_stamp as_saved;
} album_file;

/* It starts zeroed, but for the first field. */
typedef struct {
    bool keeps_latest_live; /* If not, each picture of a stream has a file of its own. */
    album_file files[ALBUM_FILES];
    int next_place;
} album;

/* Saves the content under that name, or one like it that is free, and frees it. */
bool album_save_new(const char *folder, file_name name, buffer *content, char saved[PATH_BYTES],
                    still_error *error);
/* Saves the content of a final report under a new name. A picture has its figures, and takes the place of its
 * rough one. */
bool album_save(album *a, const char *folder, const still_report *report, char saved[PATH_BYTES],
                still_error *error);

/* The file with a rough picture that this report is as good as, or better than. NULL if there is none. */
const char *album_find_rough(const album *a, const still_report *report);
/* The file that holds this photograph in a size that the report does not better, or NULL. */
const char *album_find_sharper(const album *a, const still_report *report);
/* Records that the picture of a final report has been saved there by other means. */
void album_note(album *a, const still_report *report, const char *path);

#endif
