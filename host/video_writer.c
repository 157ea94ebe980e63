#include "host/video_writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/image/image.h"
#include "host/sound/sample_writer.h"
#include "tx/video/digitizer.h"

static const still_shape screen_shape = {
    .width = 640, .height = 480, .channels = 1, .bits = 8, .fit = STILL_FIT_STRETCH};

struct video_writer {
    video_form form;
    sample_writer *signal;
    /* These are for the other two forms: */
    output out;
    image_type type;
    digitizer *television;
    still_picture *screen;
    int fields_a_frame;
    long fields;
};

video_form video_form_of(const char *path, bool screen)
{
    if (strcmp(path, "-") != 0 && image_type_for(path, NULL) != IMAGE_NONE)
        return VIDEO_PICTURE;
    return screen || has_extension(path, "y4m") ? VIDEO_FILM : VIDEO_SIGNAL;
}

static bool open_signal(video_writer *w, const char *path, double rate_hz, stopper stop, still_error *error)
{
    static const char *const others[] = {"u16", "s8", "u8", "svg", "mp4", "mkv", "flac"};
    for (int i = 0; i < COUNT(others); i++)
        if (has_extension(path, others[i]))
            return FAIL(error,
                        "%s: composite video is written as .s16 or .wav, or as a television shows it, as "
                        ".y4m or .png",
                        path);
    w->signal = sample_writer_open(path, (int)rate_hz, !has_extension(path, "wav"), stop, error);
    return w->signal != NULL;
}

static bool write_film_header(video_writer *w, const tv_standard *tv, still_error *error)
{
    buffer header = {0};
    buffer_printf(&header, "YUV4MPEG2 W%d H%d F%ld:1001 Ip A1:1 Cmono XCOLORRANGE=FULL\n", screen_shape.width,
                  screen_shape.height, lround(1001 / (tv->lines * tv->line_s)));
    const bool written = output_write(&w->out, header.bytes, header.size, error);
    buffer_free(&header);
    return written;
}

video_writer *video_writer_open(const char *path, video_form form, const tv_standard *tv, double rate_hz,
                                stopper stop, still_error *error)
{
    video_writer *w = allocate(1, sizeof *w, error);
    if (!w)
        return NULL;
    w->form = form;
    if (form == VIDEO_SIGNAL ? !open_signal(w, path, rate_hz, stop, error)
                             : !output_open(&w->out, path, error)) {
        free(w);
        return NULL;
    }
    if (form == VIDEO_SIGNAL)
        return w;
    w->out.stop = stop;
    w->type = image_type_for(path, NULL);
    w->fields_a_frame = tv->fields;
    w->television = digitizer_create(rate_hz, screen_shape, RASTER_SCREEN, error);
    w->screen = still_picture_create(screen_shape, error);
    if (w->television && w->screen && (form == VIDEO_PICTURE || write_film_header(w, tv, error)))
        return w;
    video_writer_close(w, false, NULL);
    return NULL;
}

/* A frame that cannot be had for want of memory leaves the one before on the screen. */
void video_writer_warm_up(video_writer *w, const int16_t *field, size_t count)
{
    for (size_t at = 0; w->television && at < count; at += DIGITIZER_BLOCK) {
        const size_t part = min_size(count - at, DIGITIZER_BLOCK);
        float *room = digitizer_room(w->television);
        for (size_t i = 0; i < part; i++)
            room[i] = (float)field[at + i] / TV_VOLT;
        digitizer_add(w->television, part);
        while (digitizer_advance(w->television)) {
            still_picture *frame = digitizer_take(w->television, screen_shape, NULL);
            still_picture_destroy(frame ? w->screen : NULL);
            w->screen = frame ? frame : w->screen;
        }
    }
}

bool video_writer_write(video_writer *w, const int16_t *field, size_t count, still_error *error)
{
    if (w->signal)
        return sample_writer_write_pcm(w->signal, field, count, error);
    video_writer_warm_up(w, field, count);
    if (w->form == VIDEO_PICTURE || ++w->fields % w->fields_a_frame)
        return true;
    return output_write(&w->out, "FRAME\n", strlen("FRAME\n"), error) &&
           output_write(&w->out, w->screen->levels, picture_size(w->screen), error);
}

const output *video_writer_output(const video_writer *w)
{
    return w->signal ? sample_writer_output(w->signal) : &w->out;
}

static bool write_last_frame(video_writer *w, still_error *error)
{
    buffer file = {0};
    image_encode(w->screen, w->type, &file);
    const bool written =
        file.failed ? out_of_memory(error) : output_write(&w->out, file.bytes, file.size, error);
    buffer_free(&file);
    return written;
}

bool video_writer_close(video_writer *w, bool keep, still_error *error)
{
    if (!w)
        return true;
    bool done = true;
    if (w->signal)
        done = sample_writer_close(w->signal, keep, error);
    else if (keep)
        done = (w->form == VIDEO_FILM || write_last_frame(w, error)) && output_commit(&w->out, error);
    if (!w->signal)
        output_abandon(&w->out);
    digitizer_destroy(w->television);
    still_picture_destroy(w->screen);
    free(w);
    return done;
}
