/* Takes pictures from a file, a pipe or a webcam: a picture file, a YUV4MPEG2 stream, or a composite video
 * signal, which it digitizes. Only headerless composite cannot be told by its content; its name or the
 * options must say what it is. */
#ifndef STILL_SOURCE_H
#define STILL_SOURCE_H

#include "../codec/picture.h"

typedef struct still_source still_source;

typedef enum still_samples { STILL_S16 = 1, STILL_U16, STILL_S8, STILL_U8 } still_samples;
typedef enum still_window {
    STILL_WINDOW_WHOLE = 1,
    STILL_WINDOW_ORIGINAL /* lines 17 to 144 of each field, at 128 pixels of 400 ns */
} still_window;

/* A field left 0 takes its default. */
typedef struct still_source_options {
    still_shape shape;
    still_window window;   /* the whole picture */
    still_samples samples; /* of headerless composite: as the name ends (.s16, .u16, .s8, .u8), else s16 */
    double rate_hz;        /* of headerless composite: 13.5 MHz */
    double skip_seconds;   /* of video to pass over first */
    void *reserved[8];     /* for later releases; leave it 0 */
} still_source_options;

/* "-" is standard input. `options` may be NULL. The path must outlive the source. */
STILL_API still_source *still_source_open(const char *path, const still_source_options *options,
                                          still_error *error);
/* Sets *picture to the next one, valid until the next call, or to NULL at the end. Composite gives one for
 * each field, or for each frame if the shape has more rows than a field. A source with none at all is an
 * error. */
STILL_API bool still_source_next(still_source *source, const still_picture **picture, still_error *error);
/* The time in the source at which the latest picture began. */
STILL_API double still_source_seconds(const still_source *source);
STILL_API void still_source_close(still_source *source);

#endif
