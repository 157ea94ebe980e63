/* Reads back what a gallery's folder holds. An entry's name is that of its file, with "files/" before it
 * unless it is a picture. No name leads out of the folder. Each `folder` ends in a slash. */
#ifndef HOST_HISTORY_H
#define HOST_HISTORY_H

#include "host/album.h"
#include "host/image/label.h"
#include "host/path.h"

#define HISTORY_FILES "files/"

/* JSON keys: `total`, and a page of `pictures`, newest first. */
void history_list_pictures(const char *folder, int skip, buffer *json);
/* JSON keys: `total`, and the newest `entries` of every kind. */
void history_list(const char *folder, int count, buffer *json);
/* Tells an album of the rough pictures that an earlier run has left among the newest. */
void history_recall_rough(const char *folder, album *a);
/* A descriptor for its content, or -1. */
int history_open(const char *folder, const char *name, size_t *size);
/* One that has lost its figures is taken as whole. False if there is no such entry. */
bool history_read_label(const char *folder, const char *name, label *out);
/* Where the figures of one that is no picture are. False if the path would be too long. */
bool history_label_path(const char *folder, const char *file, char path[PATH_BYTES]);
bool history_delete(const char *folder, const char *name, still_error *error);

#endif
