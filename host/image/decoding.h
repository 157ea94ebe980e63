/* What the reader of each picture format is given, and where it puts the pixels. */
#ifndef HOST_IMAGE_DECODING_H
#define HOST_IMAGE_DECODING_H

#include "codec/content.h"
#include "codec/pixels.h"
#include "host/crop.h"
#include "host/image/colour.h"

/* One file being decoded, to 8 bits a channel at its own size. The caller frees `picture`, `row` and
 * `colour`. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
    int channels;    /* wanted */
    int enough_side; /* a decoder may shrink the picture as long as both sides stay this long; 0 forbids it */
    int orientation; /* EXIF: 1 to 8, or 0 */
    crop crop;       /* A reader that stores only this part clears it. After any other, the caller cuts. */
    still_place place;
    still_picture *picture;
    uint8_t *row;             /* scratch: four bytes a pixel */
    colour_transform *colour; /* A reader sets this before it stores pixels. NULL is sRGB. */
    still_error *error;
} decoding;

/* Checks the size against the limits, then makes the picture and the row. */
bool decoding_begin(decoding *d, int64_t width, int64_t height);
/* Stores `count` pixels of red, green, blue and alpha in row y, at x, x + step ... It changes them. */
void decoding_put(decoding *d, uint8_t *rgba, int count, int x, int step, int y);
void decoding_take_exif(decoding *d, const uint8_t *exif, size_t size);
/* Finds the crop in a picture that is stored at that size, and is yet to be turned upright. */
bool decoding_locate_crop(const decoding *d, int width, int height, rectangle *part);

/* How an orientation turns what is stored upright: it is mirrored, and then its rows may become columns. */
typedef struct {
    bool mirrors_x, mirrors_y, transposes;
} turning;

turning turning_of(int orientation);

#endif
