/* TIFF, through libtiff. Of several pages, the first is taken. */
#include "host/image/formats.h"

#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

enum { MOST_ALLOCATION = 800000000 }; /* one strip of the largest picture, at 16 bits of RGBA */

typedef struct {
    decoding *d;
    toff_t at;
} file;

static tmsize_t on_read(thandle_t handle, void *bytes, tmsize_t wanted)
{
    file *f = handle;
    const size_t count = f->at < f->d->size ? min_size((size_t)wanted, f->d->size - (size_t)f->at) : 0;
    if (count)
        memcpy(bytes, f->d->bytes + f->at, count);
    f->at += count;
    return (tmsize_t)count;
}

static toff_t on_size(thandle_t handle)
{
    return ((file *)handle)->d->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    file *f = handle;
    return f->at = offset + (whence == SEEK_CUR ? f->at : whence == SEEK_END ? on_size(f) : 0);
}

static int on_close(thandle_t handle)
{
    (void)handle;
    return 0;
}

/* `error` is NULL for a warning. */
static int on_message(TIFF *tiff, void *error, const char *module, const char *format, va_list arguments)
{
    char text[200];
    (void)tiff;
    (void)module;
    vsnprintf(text, sizeof text, format, arguments);
    error_set(error, "unreadable TIFF: %s", text);
    return 1;
}

/* A camera's raw files are TIFF files too, whose first picture is at best a thumbnail. */
static bool is_camera_raw(const decoding *d, TIFF *tiff)
{
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    return kind & FILETYPE_REDUCEDIMAGE || TIFFGetField(tiff, TIFFTAG_DNGVERSION, &(uint8_t *){NULL}) ||
           (d->size > 10 && memcmp(d->bytes + 8, "CR\2", 3) == 0);
}

static bool has_floats(TIFF *tiff)
{
    uint16_t format = 0;
    return TIFFGetField(tiff, TIFFTAG_SAMPLEFORMAT, &format) && format == SAMPLEFORMAT_IEEEFP;
}

/* libtiff gives the colours multiplied by alpha, so laying them over white is a sum. */
static void put_rows(decoding *d, const uint32_t *raster)
{
    for (int y = 0; y < d->picture->height; y++) {
        for (int x = 0; x < d->picture->width; x++, raster++) {
            for (int c = 0; c < 3; c++)
                d->row[4 * x + c] =
                    (uint8_t)min_size((*raster >> 8 * c & 255) + 255 - TIFFGetA(*raster), 255);
            d->row[4 * x + 3] = 255;
        }
        decoding_put(d, d->row, d->picture->width, 0, 1, y);
    }
}

static bool read_page(decoding *d, TIFF *tiff)
{
    char cause[1024];
    TIFFRGBAImage image;
    if (is_camera_raw(d, tiff))
        return FAIL(d->error,
                    "this is a camera's raw file, which stillphone cannot read; develop it to JPEG first");
    if (!TIFFRGBAImageBegin(&image, tiff, 1, cause)) {
        error_set(d->error, "this TIFF has %s, which stillphone cannot read",
                  has_floats(tiff) ? "floating-point samples" : "a rare kind of samples");
        error_advise(d->error, "convert it with ImageMagick: convert FILE picture.png");
        return false;
    }
    d->orientation = image.orientation <= 8 ? image.orientation : 0;
    image.req_orientation = image.orientation = ORIENTATION_TOPLEFT; /* libtiff can mirror, but not turn */
    uint32_t size;
    void *profile;
    if (TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile))
        d->colour = colour_of_profile(profile, size, false);
    uint32_t *raster = decoding_begin(d, image.width, image.height)
                           ? allocate((size_t)image.width * image.height, sizeof *raster, d->error)
                           : NULL;
    const bool done = raster && TIFFRGBAImageGet(&image, raster, image.width, image.height);
    if (done)
        put_rows(d, raster);
    free(raster);
    TIFFRGBAImageEnd(&image);
    return done;
}

bool read_tiff(decoding *d)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return out_of_memory(d->error);
    error_set(d->error, "damaged TIFF");
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, MOST_ALLOCATION);
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, d->error);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    file f = {.d = d, .at = 0};
    TIFF *tiff = TIFFClientOpenExt("the file", "rm", &f, on_read, on_read, on_seek, on_close, on_size, NULL,
                                   NULL, options);
    TIFFOpenOptionsFree(options);
    const bool done = tiff && read_page(d, tiff);
    if (tiff)
        TIFFClose(tiff);
    return done;
}
