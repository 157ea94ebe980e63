/* Keeps the items that a command receives: saves each where -o says, tells of it, and counts it. A picture
 * counts once, however many rough copies of it came first. */
#ifndef UNIT_OUTPUT_INBOX_H
#define UNIT_OUTPUT_INBOX_H

#include "host/unfinished_file.h"
#include "unit/output/saver.h"

/* The caller sets the first group of fields, and zeroes the rest. */
typedef struct {
    const options *o;
    saver saver;
    int room;                 /* for this many items; 0 is no limit. If -o is a file, only pictures count. */
    bool tells_of_rough_last; /* A rough picture is told of only at the end, if it is still rough then. */

    int saved, damaged, sealed;
    int sharpening;    /* photographs that are saved, and still await their final reports */
    uint64_t latest;   /* the identity of what was saved last */
    buffer open_files; /* those that a better copy may yet replace */
    unfinished_file unfinished;
    bool has_kept_unfinished; /* in this run */
} inbox;

bool inbox_is_full(const inbox *box);
/* Whether there is room for the picture, or it can take the place of its rough one. */
bool inbox_wants(const inbox *box, const still_report *report);
/* Takes a report that is to be kept, and that it wants. If this is true, the item is safely stored. */
bool inbox_keep(inbox *box, const still_report *final, still_error *error);
/* What has come of unfinished items is kept where -o says, so that the next run adds to it. For a picture
 * file, that holds only while the rough picture is there. */
void inbox_restore_unfinished(inbox *box, station *s);
void inbox_keep_unfinished(inbox *box, station *s);
/* Tells of what is still untold, and waits for the programs of --exec. */
bool inbox_close(inbox *box, still_error *error);

#endif
