/* Writing a file that appears whole or not at all: the bytes go to a nameless file beside it, which takes its
 * name once they are on the disk. That name, and any new folder, is on the disk too before a call succeeds.
 * "-" (standard output), pipes and devices are written in place. */
#ifndef HOST_OUTPUT_H
#define HOST_OUTPUT_H

#include "codec/buffer.h"
#include "host/path.h"
#include "host/system.h"

typedef struct {
    const char *name; /* for messages */
    int fd;
    bool in_place, has_draft;
    bool reader_left; /* a write failed because the far end of the pipe closed */
    stopper stop;     /* if set, calls off a write that waits on a full pipe */
    char path[PATH_BYTES], draft[PATH_BYTES + 64];
} output;

bool output_open(output *out, const char *path, still_error *error);
bool output_write(output *out, const void *bytes, size_t count, still_error *error);
/* Both close the output. */
bool output_commit(output *out, still_error *error);
void output_abandon(output *out);

bool save_buffer(const char *path, const buffer *content, still_error *error);
/* Saves as FOLDER/STEM.EXTENSION, or STEM-2, STEM-3 ... if that is taken, and returns the path in `saved`. */
bool save_buffer_as_new(const char *folder, const char *stem, const char *extension, const buffer *content,
                        char saved[PATH_BYTES], still_error *error);
/* Makes the folder and its parents, and checks that it can be written to. */
bool make_folder(const char *path, still_error *error);

#endif
