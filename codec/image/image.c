#include "codec/image/formats.h"

#include <ctype.h>
#include <libexif/exif-data.h>
#include <stdlib.h>
#include <string.h>

#include "codec/foreign.h"
#include "codec/output.h"

enum { FILE_MOST_BYTES = 1 << 30 }; /* 100 megapixels of 16-bit RGBA, uncompressed, are 800 MB */

typedef bool reader(decoding *);

static reader *reader_for(const uint8_t *head, size_t size)
{
    if (size >= 4 && memcmp(head, "\x89PNG", 4) == 0)
        return read_png;
    if (size >= 3 && memcmp(head, "\xff\xd8\xff", 3) == 0)
        return read_jpeg;
    if (size >= 12 && memcmp(head, "RIFF", 4) == 0 && memcmp(head + 8, "WEBP", 4) == 0)
        return read_webp;
    if (size >= 18 && memcmp(head, "BM", 2) == 0 && little_endian(head + 14, 4) <= 124)
        return read_bmp;
    if (size >= 3 && head[0] == 'P' && head[1] >= '1' && head[1] <= '7' &&
        (isspace(head[2]) || head[2] == '#'))
        return read_pnm;
    return NULL;
}

bool image_recognised(const uint8_t *head, size_t size)
{
    return reader_for(head, size) != NULL;
}

bool decoding_begin(decoding *d, int64_t width, int64_t height)
{
    if (!picture_size_allowed(width, height, d->error))
        return false;
    d->picture = still_picture_create(
        (still_shape){(int)width, (int)height, d->channels, 8, STILL_FIT_DEFAULT}, d->error);
    d->row = allocate((size_t)width, 4, d->error);
    return d->picture && d->row;
}

void decoding_put(decoding *d, const uint8_t *rgba, int count, int x, int step, int y)
{
    for (int i = 0; i < count; i++, rgba += 4) {
        uint8_t *pixel = picture_at(d->picture, x + i * step, y);
        const int alpha = rgba[3];
        for (int c = 0; c < d->channels; c++) {
            const int level =
                d->channels == 3 ? rgba[c] : nearest_level(luma(rgba[0], rgba[1], rgba[2]), 255);
            pixel[c] = (uint8_t)((level * alpha + 255 * (255 - alpha) + 127) / 255);
        }
    }
}

void decoding_take_exif(decoding *d, const uint8_t *exif, size_t size)
{
    /* libexif wants JPEG's "Exif" prefix, which PNG and WebP leave off. */
    buffer block = {0};
    if (size < 6 || memcmp(exif, "Exif\0", 6) != 0)
        buffer_add(&block, "Exif\0", 6);
    buffer_add(&block, exif, min_size(size, UINT16_MAX));
    ExifData *data = block.failed ? NULL : exif_data_new_from_data(block.bytes, (unsigned)block.size);
    if (data) {
        const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
        if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2) {
            const int orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
            d->orientation = orientation <= 8 ? orientation : 0;
        }
        exif_data_unref(data);
    }
    buffer_free(&block);
}

static still_shape as_stored(still_shape shape, int orientation)
{
    return orientation < 5 ? shape
                           : (still_shape){shape.height, shape.width, shape.channels, shape.bits, shape.fit};
}

static still_picture *turn_upright(const still_picture *stored, int orientation, still_error *error)
{
    static const bool mirror_x[9] = {[2] = true, [3] = true, [7] = true, [8] = true};
    static const bool mirror_y[9] = {[3] = true, [4] = true, [6] = true, [7] = true};
    still_picture *upright = still_picture_create(as_stored(picture_shape(stored), orientation), error);
    for (int y = 0; upright && y < stored->height; y++)
        for (int x = 0; x < stored->width; x++) {
            const uint8_t *from = picture_at(stored, mirror_x[orientation] ? stored->width - 1 - x : x,
                                             mirror_y[orientation] ? stored->height - 1 - y : y);
            memcpy(orientation < 5 ? picture_at(upright, x, y) : picture_at(upright, y, x), from,
                   (size_t)stored->channels);
        }
    return upright;
}

static bool refuse(const uint8_t *head, size_t size, still_error *error)
{
    if (!foreign_format(head, size, WANTED_PICTURE, error))
        error_set(error, size ? "not a picture that stillphone can read (PNG, JPEG, WebP, BMP or PNM)"
                              : "the file is empty");
    return false;
}

still_picture *image_decode(const uint8_t *bytes, size_t size, const still_shape *shape, still_error *error)
{
    const still_shape wanted = shape ? shape_with_defaults(*shape) : (still_shape){.channels = 3};
    decoding d = {bytes, size, wanted.channels, 4 * max_int(wanted.width, wanted.height), .error = error};
    reader *read = reader_for(bytes, size);
    still_picture *stored = NULL;
    if (read ? read(&d) : refuse(bytes, size, error))
        stored = shape ? picture_scale(d.picture, 0, as_stored(wanted, d.orientation), 0, error)
                       : picture_copy(d.picture, error);
    still_picture_destroy(d.picture);
    free(d.row);
    if (!stored || d.orientation <= 1)
        return stored;
    still_picture *upright = turn_upright(stored, d.orientation, error);
    still_picture_destroy(stored);
    return upright;
}

static bool read_whole(input *in, buffer *file, still_error *error)
{
    size_t count = FOREIGN_HEAD;
    const uint8_t *head = input_peek(in, &count);
    if (!image_recognised(head, count))
        return refuse(head, count, error);
    uint8_t block[16384];
    while (in->size <= FILE_MOST_BYTES && file->size <= FILE_MOST_BYTES && !file->failed) {
        count = input_read(in, block, sizeof block);
        if (!count)
            return true;
        buffer_add(file, block, count);
    }
    return FAIL(error, file->failed ? "out of memory" : "the file is larger than the limit of 1 GB");
}

still_picture *image_read(input *in, const still_shape *shape, still_error *error)
{
    buffer file = {0};
    still_picture *picture = NULL;
    if (read_whole(in, &file, error) && !in->failure)
        picture = image_decode(file.bytes, file.size, shape, error);
    if (!picture && input_check(in, error))
        error_name(error, in->name);
    buffer_free(&file);
    return picture;
}

still_picture *still_picture_load(const char *path, still_shape shape, still_error *error)
{
    input *in = input_open(path, (stopper){0}, error);
    still_picture *picture = in ? image_read(in, &shape, error) : NULL;
    input_close(in);
    return picture;
}

image_type image_type_for(const char *path, still_error *error)
{
    static const char *const extensions[] = {[IMAGE_PNG] = "png",
                                             [IMAGE_BMP] = "bmp",
                                             [IMAGE_PGM] = "pgm",
                                             [IMAGE_PPM] = "ppm",
                                             [IMAGE_PNM] = "pnm"};
    if (strcmp(path, "-") == 0)
        return IMAGE_PNG;
    for (int type = IMAGE_PNG; type < COUNT(extensions); type++)
        if (has_extension(path, extensions[type]))
            return (image_type)type;
    error_set(error, "%s: a picture is saved as .png, .bmp, .pgm, .ppm or .pnm", path);
    return IMAGE_NONE;
}

void image_encode(const still_picture *picture, image_type type, buffer *out)
{
    still_shape shape = picture_shape(picture);
    if (type == IMAGE_PGM || type == IMAGE_PPM)
        shape.channels = type == IMAGE_PGM ? 1 : 3;
    const bool recolour = shape.channels != picture->channels;
    still_picture *copy = recolour ? picture_scale(picture, 0, shape, 0, NULL) : picture_copy(picture, NULL);
    if (!copy) {
        out->failed = true;
    } else if (type == IMAGE_PNG || type == IMAGE_BMP) {
        const size_t size = picture_size(copy);
        for (size_t i = 0; i < size; i++)
            copy->levels[i] = level_to_byte(copy->levels[i], (unsigned)picture_white(picture));
        copy->bits = 8;
        (type == IMAGE_PNG ? write_png : write_bmp)(copy, out);
    } else {
        write_pnm(copy, out);
    }
    still_picture_destroy(copy);
}

bool still_picture_save(const still_picture *picture, const char *path, still_error *error)
{
    const image_type type = image_type_for(path, error);
    if (type == IMAGE_NONE)
        return false;
    buffer file = {0};
    image_encode(picture, type, &file);
    const bool saved = save_buffer(path, &file, error);
    buffer_free(&file);
    return saved;
}
