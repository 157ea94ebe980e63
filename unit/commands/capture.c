#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/output/saver.h"

static exit_status run(const options *o)
{
    still_error error;
    saver k;
    if (!o->output)
        return misused("capture needs -o PICTURE");
    if (!saver_choose(&k, o->output, NULL, &error))
        return misused("%s", error.text);
    still_picture *picture = load_picture(o, o->arguments[0], o->settings.shape, NULL, &error);
    const bool saved = picture && saver_save(&k, picture, "capture", &error);
    if (saved)
        note(o, "%s: %dx%d, %d bits%s", k.saved, picture->width, picture->height, picture->bits,
             o->settings.shape.channels ? " a colour" : "");
    still_picture_destroy(picture);
    return saved ? EXIT_DONE : failed(&error);
}

const command capture_command = {
    .name = "capture",
    .usage = "SOURCE -o PICTURE [OPTION...]",
    .summary =
        "Take a picture as send would, and save it.\n"
        "The source is a picture file, the word testcard, a webcam, a YUV4MPEG2 stream, or composite video\n"
        "(.s16, .u16, .s8, .u8 or .wav).",
    .options = "output/picture size colour crop | bits fit rate/video format window skip quiet",
    .examples = "  stillphone capture photo.jpg -o small.png\n"
                "  stillphone capture camera.s16 --rate 20e6 --size 512x512 --bits 8 -o frame.bmp\n"
                "  ffmpeg -i film.mp4 -f yuv4mpegpipe - | stillphone capture - --skip 10 -o still.png\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run};
