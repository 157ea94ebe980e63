/* What only ffmpeg reads: M4A, AAC, AMR, WebM, the sound of films, and files whose header is unfinished. */
#include "host/sound/part.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "host/ffmpeg.h"

typedef struct {
    part part, *wav;
    ffmpeg *child;
} ffmpeg_part;

static size_t read_ffmpeg(part *p, float *frames, size_t count)
{
    const ffmpeg_part *f = (ffmpeg_part *)p;
    const size_t got = f->wav->read(f->wav, frames, count);
    still_error complaint;
    if (!got && !ffmpeg_wait(f->child, &complaint))
        error_set(p->loss, "it is damaged or cut off, and some of it may not have been read (%s)",
                  complaint.text);
    return got;
}

static void close_ffmpeg(part *p)
{
    const ffmpeg_part *f = (ffmpeg_part *)p;
    if (f->wav)
        f->wav->close(f->wav);
    ffmpeg_close(f->child);
    free(p);
}

/* ffmpeg needs a file that is nothing else. */
static ffmpeg *start_on(extent e, stopper stop, still_error *error)
{
    if (!e.from && pread(e.fd, &(char){0}, 1, e.to) == 0)
        return ffmpeg_read_sound(e.fd, stop, error);
    FILE *copy = tmpfile();
    off_t at = e.from;
    while (copy && at < e.to &&
           sendfile(fileno(copy), e.fd, &at, min_size((size_t)(e.to - at), INT32_MAX)) > 0)
        continue;
    if (at < e.to)
        error_set(error, "cannot copy it to a temporary file: %s", strerror(errno));
    ffmpeg *child = copy && at == e.to ? ffmpeg_read_sound(fileno(copy), stop, error) : NULL;
    if (copy)
        fclose(copy);
    return child;
}

part *part_of_ffmpeg(extent e, stopper stop, still_error *error)
{
    ffmpeg_part *f = allocate(1, sizeof *f, error);
    if (!f)
        return NULL;
    buffer header = {0};
    if ((f->child = start_on(e, stop, error)) &&
        !(f->wav = part_of_wav(ffmpeg_output(f->child), &header, error)) && !header.size &&
        ffmpeg_wait(f->child, error))
        error_set(error, "it has no sound");
    buffer_free(&header);
    if (!f->wav) {
        close_ffmpeg(&f->part);
        return NULL;
    }
    f->part = (part){
        .read = read_ffmpeg, .close = close_ffmpeg, .rate_hz = f->wav->rate_hz, .channels = f->wav->channels};
    return &f->part;
}
