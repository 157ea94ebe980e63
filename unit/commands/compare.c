#include <stdio.h>

#include "codec/picture/message.h"
#include "host/image/image.h"
#include "station/json.h"
#include "unit/cli/cli.h"
#include "unit/output/saver.h"

/* NULL for the test card, which has no size of its own. */
static bool read_as_it_is(const char *path, still_picture **picture, still_error *error)
{
    if (strcmp(path, "testcard") == 0)
        return true;
    input *in = input_open(path, (stopper){0}, error);
    *picture = in ? image_read(in, NULL, NULL, NULL, error) : NULL;
    input_close(in);
    return *picture != NULL;
}

/* The picture's own shape: grey if it is, and 6 bits if it is 128x128 and has only those levels. */
static still_shape narrowest_shape(const still_picture *p)
{
    bool grey = true, six_bits = p->width == STILL_CLASSIC_SIDE && p->height == STILL_CLASSIC_SIDE;
    for (const uint8_t *rgb = p->levels; rgb < p->levels + picture_size(p); rgb += 3) {
        grey &= rgb[0] == rgb[1] && rgb[1] == rgb[2];
        six_bits &= level_to_byte((rgb[0] * (unsigned)CLASSIC_WHITE + 127) / 255, CLASSIC_WHITE) == rgb[0];
    }
    return (still_shape){.width = p->width,
                         .height = p->height,
                         .channels = grey ? 1 : 3,
                         .bits = grey && six_bits ? STILL_CLASSIC_BITS : 8,
                         .fit = STILL_FIT_DEFAULT};
}

static still_shape common_shape(still_picture *const files[2])
{
    if (!files[0] || !files[1])
        return files[0] || files[1] ? narrowest_shape(files[files[1] != NULL]) : (still_shape){0};
    const still_shape a = narrowest_shape(files[0]), b = narrowest_shape(files[1]);
    if (a.width != b.width || a.height != b.height)
        return picture_size(files[0]) < picture_size(files[1]) ? a : b;
    return a.bits == b.bits ? (a.channels > b.channels ? a : b) : a.bits < b.bits ? a : b;
}

/* A file is taken again just as send would take it, so that an exact transfer compares as identical. */
static still_picture *in_shape(const char *path, const still_picture *file, still_shape shape,
                               still_error *error)
{
    if (!file)
        return picture_testcard(shape, error);
    still_picture *again = strcmp(path, "-") == 0 ? NULL : still_picture_load(path, shape, NULL);
    return again ? again : picture_scale(file, 0, shape, 0, error);
}

static bool compare_in(const options *o, still_picture *const files[2], still_shape shape, difference *d,
                       still_error *error)
{
    shape.fit = o->settings.shape.fit;
    still_picture *a = in_shape(o->arguments[0], files[0], shape, error),
                  *b = a ? in_shape(o->arguments[1], files[1], shape, error) : NULL;
    if (b)
        picture_difference(a, b, d);
    still_picture_destroy(a);
    still_picture_destroy(b);
    return b != NULL;
}

static bool print(const options *o, const still_shape *a, difference d, still_error *error)
{
    buffer text = {0};
    if (o->json) {
        json_open(&text, NULL, '{');
        json_number(&text, "width", a->width);
        json_number(&text, "height", a->height);
        json_difference(&text, &d);
        return json_print(&text, error);
    }
    describe_difference(&text, &d);
    printf("%dx%d, %d bits%s: %s\n", a->width, a->height, a->bits, a->channels == 3 ? " a colour" : "",
           buffer_text(&text));
    buffer_free(&text);
    return true;
}

static exit_status run(const options *o)
{
    still_error error;
    still_picture *files[2] = {0};
    bool done = read_as_it_is(o->arguments[0], &files[0], &error) &&
                read_as_it_is(o->arguments[1], &files[1], &error);
    still_shape shape = shape_with_defaults(common_shape(files));
    difference d = {0}, enlarged = {0};
    done = done && compare_in(o, files, shape, &d, &error);
    /* The copy is usually the smaller. If the larger one fits better, it is. */
    if (done && files[0] && files[1] && d.wrong_pixels &&
        !picture_has_shape(files[0], picture_shape(files[1]))) {
        const still_shape larger = narrowest_shape(files[picture_size(files[0]) < picture_size(files[1])]);
        if (larger.width <= MESSAGE_MOST_SIDE && larger.height <= MESSAGE_MOST_SIDE &&
            compare_in(o, files, larger, &enlarged, NULL) &&
            difference_psnr_db(&enlarged) > difference_psnr_db(&d)) {
            shape = larger;
            d = enlarged;
        }
    }
    done = done && print(o, &shape, d, &error);
    for (int i = 0; i < 2; i++)
        still_picture_destroy(files[i]);
    return done ? EXIT_DONE : failed(&error);
}

const command compare_command = {.name = "compare",
                                 .usage = "PICTURE PICTURE [OPTION...]",
                                 .summary =
                                     "Count the bits and pixels in which two pictures differ.\n"
                                     "The larger is first scaled to the smaller, as send would scale it.",
                                 .options = "fit json",
                                 .examples = "  stillphone compare photo.jpg received.png\n",
                                 .least_arguments = 2,
                                 .most_arguments = 2,
                                 .run = run};
