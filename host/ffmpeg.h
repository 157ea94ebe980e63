/* Runs ffmpeg, for what our libraries do not do: the sound formats of phones and films, and webcams.
 *
 * It gets open files and never their names, and may use only formats that hold their own data. So a file
 * cannot lead it to another file or to the network, as a playlist would. Errors give the cause; callers add
 * the name. */
#ifndef HOST_FFMPEG_H
#define HOST_FFMPEG_H

#include "host/input.h"

typedef struct ffmpeg ffmpeg;

/* Its output is the sound of a regular file, as a WAV stream. Up to eight tracks come side by side, as
 * channels. */
ffmpeg *ffmpeg_read_sound(int file, stopper stop, still_error *error);
/* Its output is what a Video4Linux camera sees, as YUV4MPEG2. */
ffmpeg *ffmpeg_read_camera(int device, stopper stop, still_error *error);
/* Borrowed. */
input *ffmpeg_output(const ffmpeg *f);
/* Once its output has ended: false, with its first complaint, unless all went well. */
bool ffmpeg_wait(ffmpeg *f, still_error *error);
/* Stops it, if it is still running. */
void ffmpeg_close(ffmpeg *f);

/* Codes a regular file of mono 16-bit samples as M4A, into another. */
bool ffmpeg_write_m4a(int samples, int rate_hz, int file, still_error *error);

#endif
