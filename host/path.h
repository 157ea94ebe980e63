/* What a path leads to, and temporary files. */
#ifndef HOST_PATH_H
#define HOST_PATH_H

#include "codec/base.h"

enum { PATH_BYTES = 4096 }; /* with the final zero; Linux allows as many */

typedef enum { PATH_MISSING, PATH_FILE, PATH_FOLDER, PATH_PIPE, PATH_DEVICE } path_kind;

/* It follows symbolic links. */
path_kind path_kind_of(const char *path);
/* The absolute path with no links in it, or the path itself if it leads nowhere. */
void path_resolve(const char *path, char resolved[PATH_BYTES]);

/* It changes when a file is written to or replaced. */
typedef struct {
    uint64_t device, number;
    int64_t size, modified_s, modified_ns;
} file_stamp;

/* False unless it is a regular file. */
bool path_stamp(const char *path, file_stamp *stamp);
bool path_is_unchanged(const char *path, const file_stamp *stamp) __attribute__((nonnull));

/* A path of the user's alone, for what can only be read or written by name. */
typedef struct {
    char path[PATH_BYTES];
    int fd; /* -1 unless the file has no name in any folder */
} temporary;

/* A file with these bytes, to be read once. It goes with the program, however that ends. */
bool temporary_copy(temporary *t, const void *bytes, size_t count, still_error *error);
/* A path that ends in this name, at which there is no file yet. */
bool temporary_name(temporary *t, const char *name, still_error *error);
/* For one that either of those has made. */
void temporary_remove(temporary *t);

#endif
