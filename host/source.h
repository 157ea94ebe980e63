/* What the program can do with a source, beyond the public interface. */
#ifndef HOST_SOURCE_H
#define HOST_SOURCE_H

#include "codec/content.h"
#include "host/crop.h"
#include "host/system.h"
#include "tx/source.h"

/* As still_source_open(), with the part of each picture to take (NULL for the whole), and a way to call off a
 * wait on a pipe. */
still_source *source_open(const char *path, const still_source_options *options, const crop *wanted,
                          stopper stop, still_error *error);
/* The latest picture again, in any shape. The caller destroys it. */
still_picture *source_retake(still_source *source, still_shape shape, still_error *error);

typedef enum { SOURCE_PICTURE, SOURCE_FILM, SOURCE_CAMERA } source_kind;

source_kind source_kind_of(const still_source *source);
/* The next picture of a video will be no earlier than this, by its own time. */
void source_skip_to(still_source *source, double seconds);

/* The width over the height of the latest picture, as it was before it was fitted. */
double source_aspect(const still_source *source);
/* When and where it was taken, as far as a picture file says. */
still_place source_place(const still_source *source);

#endif
