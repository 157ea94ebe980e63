#include "host/image/image.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/foreign.h"
#include "host/image/formats.h"
#include "host/image/place.h"
#include "host/output.h"

enum { FILE_MOST_BYTES = 1 << 30 }; /* 100 megapixels of 16-bit RGBA, uncompressed, are 800 MB */

typedef bool reader(decoding *);

static bool bmp_is_likely(const uint8_t *head, size_t size)
{
    return size >= 18 && little_endian(head + 14, 4) <= 124; /* the size of its second header */
}

static bool pnm_is_likely(const uint8_t *head, size_t size)
{
    return size >= 3 && head[1] >= '1' && head[1] <= '7' && (isspace(head[2]) || head[2] == '#');
}

/* Films and sound are in the same kind of box, so it takes the brands to tell. */
static bool heif_is_likely(const uint8_t *head, size_t size)
{
    static const char *const brands[] = {"heic", "heix", "heim", "heis", "hevc",
                                         "mif1", "msf1", "avif", "avis"};
    for (size_t at = 8; at + 4 <= min_size(size, big_endian(head, 4)); at += 4)
        for (int i = 0; i < COUNT(brands); i++)
            if (memcmp(head + at, brands[i], 4) == 0)
                return true;
    return false;
}

static bool tiff_is_likely(const uint8_t *head, size_t size)
{
    enum { TIFF = 42, BIG_TIFF = 43 };
    const uint32_t version = size < 8 ? 0 : (head[0] == 'I' ? little_endian : big_endian)(head + 2, 2);
    return version == TIFF || version == BIG_TIFF;
}

static const struct {
    size_t offset;
    const char *magic;
    reader *read;
    bool (*is_likely)(const uint8_t *head, size_t size); /* where the magic is too short to tell */
} formats[] = {
    {.offset = 0, .magic = "\x89PNG", .read = read_png},
    {.offset = 0, .magic = "\xff\xd8\xff", .read = read_jpeg},
    {.offset = 8, .magic = "WEBP", .read = read_webp},
    {.offset = 4, .magic = "ftyp", .read = read_heif, .is_likely = heif_is_likely},
    {.offset = 0, .magic = "GIF8", .read = read_gif},
    {.offset = 0, .magic = "II", .read = read_tiff, .is_likely = tiff_is_likely},
    {.offset = 0, .magic = "MM", .read = read_tiff, .is_likely = tiff_is_likely},
    {.offset = 0, .magic = "BM", .read = read_bmp, .is_likely = bmp_is_likely},
    {.offset = 0, .magic = "P", .read = read_pnm, .is_likely = pnm_is_likely},
};

static reader *reader_for(const uint8_t *head, size_t size)
{
    for (int i = 0; head && i < COUNT(formats); i++) {
        const size_t length = strlen(formats[i].magic);
        if (formats[i].offset + length <= size &&
            memcmp(head + formats[i].offset, formats[i].magic, length) == 0 &&
            (!formats[i].is_likely || formats[i].is_likely(head, size)))
            return formats[i].read;
    }
    return NULL;
}

bool image_recognised(const uint8_t *head, size_t size)
{
    return reader_for(head, size) != NULL;
}

static still_shape as_stored(still_shape shape, int orientation)
{
    return orientation < 5 || shape.height < 0 ? shape
                                               : (still_shape){.width = shape.height,
                                                               .height = shape.width,
                                                               .channels = shape.channels,
                                                               .bits = shape.bits,
                                                               .fit = shape.fit};
}

static still_picture *turn_upright(const still_picture *stored, int orientation, still_error *error)
{
    const turning turn = turning_of(orientation);
    still_picture *upright = still_picture_create(as_stored(picture_shape(stored), orientation), error);
    for (int y = 0; upright && y < stored->height; y++)
        for (int x = 0; x < stored->width; x++) {
            const uint8_t *from = picture_at(stored, turn.mirrors_x ? stored->width - 1 - x : x,
                                             turn.mirrors_y ? stored->height - 1 - y : y);
            memcpy(turn.transposes ? picture_at(upright, y, x) : picture_at(upright, x, y), from,
                   (size_t)stored->channels);
        }
    return upright;
}

static bool refuse(const uint8_t *head, size_t size, const char *name, still_error *error)
{
    if (!foreign_format(head, size, WANTED_PICTURE, name, error))
        error_set(error, size ? "not a picture that stillphone can read (PNG, JPEG, HEIC, AVIF, WebP, GIF, "
                                "TIFF, BMP or PNM)"
                              : "the file is empty");
    error_set_code(error, ERROR_NOT_A_PICTURE);
    return false;
}

/* JPEG's own way of shrinking aliases a little, which shows in a small picture that is sent exactly. */
static int enough_side(still_shape wanted)
{
    return wanted.height == SHAPE_WITHIN ? wanted.width : 4 * max_int(wanted.width, wanted.height);
}

static bool cut_to_crop(decoding *d)
{
    rectangle part;
    if (!decoding_locate_crop(d, d->picture->width, d->picture->height, &part))
        return false;
    picture_cut(d->picture, part);
    return true;
}

static still_picture *decode(const uint8_t *bytes, size_t size, const still_shape *shape, const crop *part,
                             image_facts *facts, still_error *error)
{
    const still_shape wanted = shape ? shape_with_defaults(*shape) : (still_shape){.channels = 3};
    decoding d = {.bytes = bytes,
                  .size = size,
                  .channels = wanted.channels,
                  .enough_side = enough_side(wanted),
                  .error = error};
    if (part)
        d.crop = *part;
    reader *read = reader_for(bytes, size);
    still_picture *stored = NULL;
    if (read ? read(&d) && cut_to_crop(&d) : refuse(bytes, size, NULL, error))
        stored = shape ? picture_scale(d.picture, 0, as_stored(wanted, d.orientation), 0, error)
                       : picture_copy(d.picture, error);
    if (stored)
        *facts = (image_facts){
            .aspect = pow((double)d.picture->width / d.picture->height, d.orientation < 5 ? 1 : -1),
            .place = d.place};
    still_picture_destroy(d.picture);
    colour_destroy(d.colour);
    free(d.row);
    if (!stored || d.orientation <= 1)
        return stored;
    still_picture *upright = turn_upright(stored, d.orientation, error);
    still_picture_destroy(stored);
    return upright;
}

still_picture *image_decode(const uint8_t *bytes, size_t size, const still_shape *shape, still_error *error)
{
    return decode(bytes, size, shape, NULL, &(image_facts){0}, error);
}

static bool read_whole(input *in, buffer *file, still_error *error)
{
    size_t count = FOREIGN_HEAD;
    const uint8_t *head = input_peek(in, &count);
    if (!image_recognised(head, count))
        return refuse(head, count, in->name, error);
    uint8_t block[16384];
    while (in->size <= FILE_MOST_BYTES && file->size <= FILE_MOST_BYTES && !file->failed) {
        count = input_read(in, block, sizeof block);
        if (!count)
            return true;
        buffer_add(file, block, count);
    }
    return file->failed ? out_of_memory(error) : FAIL(error, "the file is larger than the limit of 1 GB");
}

still_picture *image_read(input *in, const still_shape *shape, const crop *part, image_facts *facts,
                          still_error *error)
{
    buffer file = {0};
    still_picture *picture = NULL;
    if (read_whole(in, &file, error) && !in->failure)
        picture = decode(file.bytes, file.size, shape, part, facts ? facts : &(image_facts){0}, error);
    if (!picture && input_check(in, error))
        error_name(error, in->name);
    buffer_free(&file);
    return picture;
}

still_picture *still_picture_load(const char *path, still_shape shape, still_error *error)
{
    input *in = input_open(path, (stopper){0}, error);
    still_picture *picture = in ? image_read(in, &shape, NULL, NULL, error) : NULL;
    input_close(in);
    return picture;
}

image_type image_type_for(const char *path, still_error *error)
{
    static const char *const extensions[] = {[IMAGE_PNG] = "png", [IMAGE_BMP] = "bmp", [IMAGE_PGM] = "pgm",
                                             [IMAGE_PPM] = "ppm", [IMAGE_PNM] = "pnm", [IMAGE_JPEG] = "jpg"};
    if (strcmp(path, "-") == 0)
        return IMAGE_PNG;
    if (has_extension(path, "jpeg"))
        return IMAGE_JPEG;
    for (int type = IMAGE_PNG; type < COUNT(extensions); type++)
        if (has_extension(path, extensions[type]))
            return (image_type)type;
    error_set(error, "%s: a picture is saved as .png, .jpg, .bmp, .pgm, .ppm or .pnm", path);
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
    } else if (type == IMAGE_PNG || type == IMAGE_BMP || type == IMAGE_JPEG) {
        const size_t size = picture_size(copy);
        for (size_t i = 0; i < size; i++)
            copy->levels[i] = level_to_byte(copy->levels[i], (unsigned)picture_white(picture));
        copy->bits = 8;
        (type == IMAGE_PNG ? write_png : type == IMAGE_BMP ? write_bmp : write_jpeg)(copy, out);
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
