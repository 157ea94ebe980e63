/* The folder of received pictures. Any thread may add or read; one thread, which may wait on the disk, saves.
 * A picture that cannot be saved is held in memory and tried again. */
#ifndef UNIT_STATION_GALLERY_H
#define UNIT_STATION_GALLERY_H

#include "codec/buffer.h"
#include "rx/rx.h"
#include "unit/options.h"

#define GALLERY_WORK_SECONDS 0.05 /* between calls of gallery_work() */

typedef struct gallery gallery;

gallery *gallery_open(const options *o, const char *folder, still_error *error);
void gallery_add(gallery *g, const still_report *report);
/* Saves what has been added, announces it and runs --exec. */
void gallery_work(gallery *g);
/* JSON keys: a number that changes with the content, and any trouble in words. */
void gallery_describe(gallery *g, buffer *json);
/* JSON keys: how many there are, and a page of them, newest first. */
void gallery_list(const gallery *g, int skip, buffer *json);
/* A descriptor for one of its pictures, or -1. No name leads out of the folder. */
int gallery_open_picture(const gallery *g, const char *name, size_t *size);
/* False if a picture was lost. */
bool gallery_close(gallery *g);

#endif
