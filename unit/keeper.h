/* Keeps pictures where -o says, and runs --exec on them. */
#ifndef UNIT_KEEPER_H
#define UNIT_KEEPER_H

#include <sys/types.h>

#include "codec/image/image.h"
#include "codec/output.h"
#include "rx/rx.h"
#include "unit/options.h"

enum { KEEPER_MOST_CHILDREN = 16 };

typedef struct {
    const char *path, *program;
    bool folder;
    pid_t children[KEEPER_MOST_CHILDREN];
    char saved[PATH_MAX]; /* the latest picture */
} keeper;

/* `path` is a folder if it ends in a slash or is one; NULL is "./". False is wrong usage. */
bool keeper_choose(keeper *k, const char *path, const char *program, still_error *error);
keeper keeper_of_folder(const char *path, const char *program);
/* Finds out, before a picture is waited for, whether it could be saved. */
bool keeper_prepare(keeper *k, still_error *error);
/* In a folder, the name is the local time and `title`. */
bool keeper_save(keeper *k, const still_picture *picture, const char *title, still_error *error);
/* In a folder, the file also holds the report's figures. */
bool keeper_save_received(keeper *k, const still_report *report, still_error *error);
/* Tells of the latest picture in words and, if asked, in JSON, and starts the program. */
bool keeper_announce(keeper *k, const options *o, const still_report *report, still_error *error);
/* Starts the program, if there is one, on the latest picture. Its failures are warnings. */
void keeper_run(keeper *k);
/* Collects the programs that have ended, or waits for all. */
void keeper_collect(keeper *k, bool wait);

/* Such as "classic, 128x128, 55.6 s, SNR 20 dB, complete". */
void describe_report(buffer *out, const still_report *report);
void describe_difference(buffer *out, const difference *d);

#endif
