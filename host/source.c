#include "host/source.h"

#include <linux/videodev2.h>
#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "codec/television.h"
#include "host/ffmpeg.h"
#include "host/foreign.h"
#include "host/image/image.h"
#include "host/sound/sample_reader.h"
#include "host/y4m.h"
#include "tx/video/digitizer.h"

#define PATIENCE_S 2.0 /* of composite signal without a picture, at the start */

#define CAMERA_SETTLING_S 1.0 /* in which a webcam finds its exposure */

/* Composite has no pixels of its own, so a crop is of this picture: 576 lines at 4:3, with square pixels. */
#define WHOLE_COMPOSITE ((still_shape){.width = 768, .height = SHAPE_LONG_SIDE, .channels = 1, .bits = 8})

struct still_source {
    still_source_options options;
    crop crop;
    input *in;
    ffmpeg *camera;
    y4m *video;
    image_facts facts; /* of the latest picture */
    sample_reader *reader;
    digitizer *digitizer;
    int rate_hz;
    int64_t samples;
    bool ended;
    long found;
    still_picture *picture;
};

static still_samples named_samples(const char *path)
{
    static const struct {
        const char *extension;
        still_samples samples;
    } names[] = {{"s16", STILL_S16}, {"u16", STILL_U16}, {"s8", STILL_S8}, {"u8", STILL_U8}};
    for (int i = 0; i < COUNT(names); i++)
        if (has_extension(path, names[i].extension))
            return names[i].samples;
    return 0;
}

static bool open_composite(still_source *s, sample_format format, still_error *error)
{
    int channels = 1;
    s->rate_hz = (int)clamp(s->options.rate_hz > 0 ? s->options.rate_hz : TV_DEFAULT_RATE_HZ, 1, INT32_MAX);
    if (!(s->reader = sample_reader_open(s->in, format, &s->rate_hz, &channels, error)))
        return false;
    if (s->rate_hz < 400000 && format == SAMPLES_WITH_HEADER) {
        error_set(error, "%s: this is sound, not a picture", s->in->name);
        error_set_code(error, ERROR_NOT_A_PICTURE);
        error_advise(error, "to get a picture from it: stillphone receive");
        advise_name(error, s->in->name);
        return false;
    }
    if (channels != 1 || s->rate_hz < TV_LEAST_RATE_HZ || s->rate_hz > TV_MOST_RATE_HZ)
        return FAIL(error, "%s: composite video is one channel at 2.5 to 200 MHz, and this is %d at %d Hz",
                    s->in->name, channels, s->rate_hz);
    const raster_window window =
        s->options.window == STILL_WINDOW_ORIGINAL ? RASTER_ORIGINAL : RASTER_PICTURE;
    const still_shape shape = crop_is_set(&s->crop) ? WHOLE_COMPOSITE : s->options.shape;
    s->digitizer = digitizer_create(s->rate_hz, shape, window, error);
    return s->digitizer != NULL;
}

static bool open_camera(still_source *s, still_error *error)
{
    s->options.skip_seconds += CAMERA_SETTLING_S;
    if ((s->camera = ffmpeg_read_camera(s->in->fd, s->in->stop, error))) {
        if (input_starts_with(ffmpeg_output(s->camera), Y4M_MAGIC))
            s->video = y4m_open(ffmpeg_output(s->camera), error);
        else if (ffmpeg_wait(s->camera, error))
            error_set(error, "the camera gave no picture");
    }
    if (!s->video)
        error_name(error, s->in->name);
    return s->video != NULL;
}

static bool recognise(still_source *s, const char *path, still_error *error)
{
    static const sample_format formats[] = {SAMPLES_S16, SAMPLES_S16, SAMPLES_U16, SAMPLES_S8, SAMPLES_U8};
    if (s->in->size < 0 && ioctl(s->in->fd, VIDIOC_QUERYCAP, &(struct v4l2_capability){0}) == 0)
        return open_camera(s, error);
    size_t size = FOREIGN_HEAD;
    const uint8_t *head = input_peek(s->in, &size);
    const still_samples samples = s->options.samples ? s->options.samples : named_samples(path);
    /* Raw samples can begin with any bytes, so a name or an option that declares them outweighs a short
     * magic. */
    if (image_recognised(head, size) && !(samples && head[0] == 'P'))
        return true;
    if (input_starts_with(s->in, Y4M_MAGIC)) {
        if (!(s->video = y4m_open(s->in, error)))
            error_name(error, s->in->name);
        return s->video != NULL;
    }
    if (input_starts_with(s->in, "RIFF") || input_starts_with(s->in, "RF64"))
        return open_composite(s, SAMPLES_WITH_HEADER, error);
    if (samples > STILL_U8)
        return FAIL(error, "there is no kind of samples %d", samples);
    if (samples || s->options.rate_hz > 0 ||
        (s->in->size < 0 && size && !foreign_format(head, size, WANTED_PICTURE, NULL, NULL)))
        return open_composite(s, formats[samples], error);
    return true; /* reading it as a picture will say what it is */
}

still_source *source_open(const char *path, const still_source_options *options, const crop *wanted,
                          stopper stop, still_error *error)
{
    still_source *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->options = options ? *options : (still_source_options){0};
    if (wanted)
        s->crop = *wanted;
    if ((s->in = input_open(path, stop, error)) && recognise(s, path, error))
        return s;
    still_source_close(s);
    return NULL;
}

still_source *still_source_open(const char *path, const still_source_options *options, still_error *error)
{
    return source_open(path, options, NULL, (stopper){0}, error);
}

static int advance_composite(still_source *s, still_error *error)
{
    while (!digitizer_advance(s->digitizer)) {
        if (!s->found && (s->ended || (double)s->samples > PATIENCE_S * s->rate_hz)) {
            if (digitizer_found_sync(s->digitizer))
                error_set(
                    error,
                    "there is video sync, but no whole picture; is the signal too short, or --rate wrong?");
            else
                error_set(error, "no video sync found at %g MHz; check --rate and --format",
                          s->rate_hz / 1e6);
            return -1;
        }
        if (s->ended)
            return 0;
        const size_t got = sample_reader_read(s->reader, digitizer_room(s->digitizer), DIGITIZER_BLOCK);
        digitizer_add(s->digitizer, got);
        s->samples += (int64_t)got;
        s->ended = !got;
    }
    return 1;
}

still_picture *source_retake(still_source *s, still_shape shape, still_error *error)
{
    if (!s->video && !s->digitizer)
        return picture_scale(s->picture, 0, shape, 0, error);
    if (s->digitizer && !crop_is_set(&s->crop)) {
        s->facts.aspect = 4.0 / 3;
        return digitizer_take(s->digitizer, shape, error);
    }
    still_picture *whole = s->video ? y4m_take(s->video, shape.channels, error)
                                    : digitizer_take(s->digitizer, WHOLE_COMPOSITE, error);
    if (!whole)
        return NULL;
    s->facts.aspect = s->video ? y4m_aspect(s->video) : (double)whole->width / whole->height;
    still_picture *picture = crop_and_scale(whole, &s->facts.aspect, &s->crop, shape, error);
    still_picture_destroy(whole);
    return picture;
}

static bool next_of_video(still_source *s, const still_picture **picture, still_error *error)
{
    int result;
    do {
        result = s->video ? y4m_advance(s->video, error) : advance_composite(s, error);
        s->found += result > 0;
    } while (result > 0 && still_source_seconds(s) < s->options.skip_seconds - 1e-4);
    if (!result && s->camera && !stop_asked(&s->in->stop)) {
        if (ffmpeg_wait(s->camera, error))
            error_set(error, "the camera has stopped");
        result = -1;
    }
    if (!result && !s->picture) {
        error_set(error,
                  s->found ? "the video ends before the time to skip" : "the video has no whole frame");
        result = -1;
    }
    if (result <= 0 && !input_check(s->in, error))
        return false;
    if (result < 0)
        error_name(error, s->in->name);
    if (result <= 0)
        return !result;
    still_picture_destroy(s->picture);
    *picture = s->picture = source_retake(s, s->options.shape, error);
    if (!s->picture)
        error_name(error, s->in->name);
    return s->picture != NULL;
}

bool still_source_next(still_source *s, const still_picture **picture, still_error *error)
{
    *picture = NULL;
    if (s->video || s->digitizer)
        return next_of_video(s, picture, error);
    return s->picture ||
           (*picture = s->picture = image_read(s->in, &s->options.shape, &s->crop, &s->facts, error));
}

source_kind source_kind_of(const still_source *s)
{
    if (s->camera)
        return SOURCE_CAMERA;
    return s->video || s->digitizer ? SOURCE_FILM : SOURCE_PICTURE;
}

void source_skip_to(still_source *s, double seconds)
{
    s->options.skip_seconds = fmax(s->options.skip_seconds, seconds);
}

double source_aspect(const still_source *s)
{
    return s->facts.aspect;
}

still_place source_place(const still_source *s)
{
    return s->facts.place;
}

double still_source_seconds(const still_source *s)
{
    return s->video ? y4m_seconds(s->video) : s->digitizer ? digitizer_seconds(s->digitizer) : 0;
}

void still_source_close(still_source *s)
{
    if (!s)
        return;
    y4m_close(s->video);
    ffmpeg_close(s->camera);
    digitizer_destroy(s->digitizer);
    sample_reader_close(s->reader);
    input_close(s->in);
    still_picture_destroy(s->picture);
    free(s);
}
