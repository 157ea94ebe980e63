/* PNG, through libpng. */
#include "host/image/formats.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

static void on_error(png_structp png, png_const_charp message)
{
    error_set(png_get_error_ptr(png), "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void supply(png_structp png, png_bytep bytes, size_t count)
{
    decoding *d = png_get_io_ptr(png);
    if (count > d->size)
        png_error(png, "the file is cut short");
    memcpy(bytes, d->bytes, count);
    d->bytes += count;
    d->size -= count;
}

/* An interlaced file is read as its seven small pictures, which needs no second copy of the whole. */
static void read_rows(decoding *d, png_structp png, bool interlaced)
{
    const int width = d->picture->width, height = d->picture->height;
    for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); pass++) {
        const int x = interlaced ? PNG_PASS_START_COL(pass) : 0,
                  step = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
        const int down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
        for (int y = interlaced ? PNG_PASS_START_ROW(pass) : 0; y < height && x < width; y += down) {
            png_read_row(png, d->row, NULL);
            decoding_put(d, d->row, (width - x + step - 1) / step, x, step, y);
        }
    }
}

/* A profile outweighs the chunks of gamma and primaries. The gamma that libpng is given overrides the file's.
 */
static void take_colours(decoding *d, png_structp png, png_infop info)
{
    png_charp name;
    png_bytep profile;
    png_uint_32 size;
    double gamma, xy[8];
    if (png_get_iCCP(png, info, &name, &(int){0}, &profile, &size)) {
        d->colour = colour_of_profile(profile, size, false);
    } else if (!png_get_valid(png, info, PNG_INFO_sRGB)) {
        if (png_get_gAMA(png, info, &gamma))
            png_set_gamma(png, PNG_DEFAULT_sRGB, gamma);
        if (png_get_cHRM(png, info, xy, xy + 1, xy + 2, xy + 3, xy + 4, xy + 5, xy + 6, xy + 7))
            d->colour = colour_of_primaries(xy);
    }
}

static bool read_with(decoding *d, png_structp png, png_infop info)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, d, supply);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours are lower, with a better message */
    /* Text and the like can be compressed a thousand times over, and is of no use here. */
    static const png_byte unused[] = "tEXt\0zTXt\0iTXt\0sPLT\0pCAL\0hIST";
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, unused, sizeof unused / 5);
    png_read_info(png, info);
    if (!decoding_begin(d, png_get_image_width(png, info), png_get_image_height(png, info)))
        return false;
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    take_colours(d, png, info);
    png_read_update_info(png, info);
    read_rows(d, png, png_get_interlace_type(png, info) != PNG_INTERLACE_NONE);
    if (!setjmp(png_jmpbuf(png))) /* EXIF may follow the pixels; damage there does not cost the picture */
        png_read_end(png, info);
    png_uint_32 size = 0;
    png_bytep exif = NULL;
    if (png_get_eXIf_1(png, info, &size, &exif))
        decoding_take_exif(d, exif, size);
    return true;
}

bool read_png(decoding *d)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, d->error, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    const bool done = info ? read_with(d, png, info) : out_of_memory(d->error);
    png_destroy_read_struct(&png, &info, NULL);
    return done;
}

void write_png(const still_picture *picture, buffer *out)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->width,
                       .height = (png_uint_32)picture->height,
                       .format = picture->channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *file = malloc(size);
    if (file && png_image_write_to_memory(&image, file, &size, 0, picture->levels, 0, NULL))
        buffer_add(out, file, size);
    else
        out->failed = true;
    free(file);
}
