/* The folder of received items. Pictures lie in it, and all else in its folder files/, each with a hidden
 * file of its figures beside it. Any thread may add or read; one thread, which may wait on the disk, saves.
 * An item that cannot be saved is held in memory and tried again. */
#ifndef HOST_GALLERY_H
#define HOST_GALLERY_H

#include "host/album.h"
#include "station/station.h"

#define GALLERY_WORK_SECONDS 0.05 /* between calls of gallery_work() */

typedef struct gallery gallery;

/* Both are called in the thread that saves. */
typedef struct {
    void (*saved)(void *user, const char *path, const still_report *report);
    void (*warn)(const char *format, ...) PRINTF_LIKE(1);
    void *user;
} gallery_events;

gallery *gallery_open(const char *folder, gallery_events events, still_error *error);
/* Takes a copy of a final report that has content. The event `saved` tells when it is on the disk. */
void gallery_add(gallery *g, const still_report *report);
/* Saves what has been added. */
void gallery_work(gallery *g);
/* These two keep what a station has of unfinished items in a hidden file, and warn of any trouble. Call the
 * second as often as gallery_work(), and in the same thread. */
void gallery_restore_unfinished(gallery *g, station *s);
void gallery_keep_unfinished(gallery *g, station *s);
/* JSON keys: its full path, a number that changes with the content, and any trouble in words. */
void gallery_describe(gallery *g, buffer *json);
/* For history.h, which reads it back. */
const char *gallery_folder(const gallery *g);
/* These two take the name of an entry, as history.h has it. */
bool gallery_delete(gallery *g, const char *name, still_error *error);
/* Adds what a sealed item holds. The sealed one stays. */
bool gallery_unseal(gallery *g, const char *name, const char *passphrase, still_error *error);
/* False if a picture was lost. */
bool gallery_close(gallery *g);

#endif
