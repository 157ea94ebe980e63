/* Keeps items where -o says, and runs --exec on them. */
#ifndef UNIT_OUTPUT_SAVER_H
#define UNIT_OUTPUT_SAVER_H

#include "codec/pixels.h"
#include "host/album.h"
#include "host/process.h"
#include "unit/cli/options.h"

enum { SAVER_MOST_CHILDREN = 16 };

typedef struct {
    const char *path, *program;
    bool folder;
    album album;
    process_id children[SAVER_MOST_CHILDREN];
    char saved[PATH_BYTES]; /* the latest picture */
} saver;

/* `path` is a folder if it ends in a slash or is one; NULL is "./". False is wrong usage. */
bool saver_choose(saver *k, const char *path, const char *program, still_error *error);
saver saver_of_folder(const char *path, const char *program);
/* Finds out, before a picture is waited for, whether it could be saved. */
bool saver_prepare(saver *k, still_error *error);
/* In a folder, the name is the local time and `title`. */
bool saver_save(saver *k, const still_picture *picture, const char *title, still_error *error);
/* In a folder, a picture's file also holds the report's figures, and may replace a rough one. If -o names a
 * picture file, any other item goes beside that. */
bool saver_save_received(saver *k, const still_report *report, still_error *error);
/* Tells of a saved item in words and, if asked, in JSON, and starts the program. A text is printed too. */
bool saver_announce(saver *k, const options *o, const char *path, const still_report *report,
                    still_error *error);
/* Starts the program, if there is one, on a saved picture. Its failures are warnings. */
void saver_run(saver *k, const char *file);
/* Collects the programs that have ended, or waits for all. */
void saver_collect(saver *k, bool wait);

/* Such as "classic, 128x128, 55.6 s, SNR 20 dB, complete". */
void describe_report(buffer *out, const still_report *report);
void describe_difference(buffer *out, const difference *d);

#endif
