/* Writes a composite signal: as it is, or as a television would show it.
 *
 * The television knows nothing but the samples. It is the digitizer: it finds the sync, and reads the lines.
 * Its screen goes out as YUV4MPEG2, which any player shows, or its last frame as a picture. */
#ifndef HOST_VIDEO_WRITER_H
#define HOST_VIDEO_WRITER_H

#include "codec/television.h"
#include "host/output.h"

/* In this many fields a television has locked, and shows a whole frame. */
enum { VIDEO_SETTLING_FIELDS = 8 };

typedef enum { VIDEO_SIGNAL, VIDEO_FILM, VIDEO_PICTURE } video_form;
typedef struct video_writer video_writer;

/* The name decides, unless `screen` asks for a film. */
video_form video_form_of(const char *path, bool screen);
/* A signal is headerless, unless the name ends in .wav. */
video_writer *video_writer_open(const char *path, video_form form, const tv_standard *tv, double rate_hz,
                                stopper stop, still_error *error);
/* Lets the television see a field that is not to be written. */
void video_writer_warm_up(video_writer *w, const int16_t *field, size_t count);
bool video_writer_write(video_writer *w, const int16_t *field, size_t count, still_error *error);
const output *video_writer_output(const video_writer *w);
bool video_writer_close(video_writer *w, bool keep, still_error *error);

#endif
