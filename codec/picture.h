/* The picture memory, and pictures in files.
 *
 * The classic picture is 128x128 with one channel of 6 bits. PNG, JPEG, HEIC, AVIF, WebP, GIF, TIFF, BMP and
 * PNM files are recognised by content, turned as their EXIF data says, brought to sRGB, laid over white where
 * they are transparent, and scaled. */
#ifndef STILL_PICTURE_H
#define STILL_PICTURE_H

#include <stdbool.h>
#include <stdint.h>

#include "error.h"

enum { STILL_CLASSIC_SIDE = 128, STILL_CLASSIC_BITS = 6, STILL_CAPTION_BYTES = 200 };
enum { STILL_CAPTION_CHARACTERS = 200, STILL_WHOLE_CAPTION_BYTES = 4 * STILL_CAPTION_CHARACTERS };

typedef struct still_picture {
    int width, height;
    int channels;    /* 1 (grey) or 3 (red, green, blue) */
    int bits;        /* 1 to 8: levels run from 0 to 2^bits - 1 */
    uint8_t *levels; /* rows from the top, a pixel's channels together */
} still_picture;

/* What to do where shapes differ. The default is to crop when taking a picture and to pad when showing one.
 */
typedef enum still_fit { STILL_FIT_DEFAULT, STILL_FIT_CROP, STILL_FIT_PAD, STILL_FIT_STRETCH } still_fit;

/* The picture that a caller wants. A field left 0 takes the classic value. */
typedef struct still_shape {
    int width, height, channels, bits;
    still_fit fit;
} still_shape;

/* A black picture. The limits are 100 megapixels and 65,535 pixels a side. */
STILL_API still_picture *still_picture_create(still_shape shape, still_error *error);
STILL_API still_picture *still_picture_load(const char *path, still_shape shape, still_error *error);
/* The name chooses the format: .png, .jpg, .bmp, .pgm, .ppm or .pnm. The file appears whole or not at all. */
STILL_API bool still_picture_save(const still_picture *picture, const char *path, still_error *error);
STILL_API void still_picture_destroy(still_picture *picture);

#endif
