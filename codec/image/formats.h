/* What the reader of each image format shares with image.c. */
#ifndef CODEC_IMAGE_FORMATS_H
#define CODEC_IMAGE_FORMATS_H

#include "codec/image/image.h"

/* One file being decoded, to 8 bits a channel at its own size. The caller frees `picture` and `row`. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
    int channels;    /* wanted */
    int enough_side; /* a decoder may shrink the picture as long as both sides stay this long; 0 forbids it */
    int orientation; /* EXIF: 1 to 8, or 0 */
    still_picture *picture;
    uint8_t *row; /* scratch: four bytes a pixel */
    still_error *error;
} decoding;

/* Checks the size against the limits, then makes the picture and the row. */
bool decoding_begin(decoding *d, int64_t width, int64_t height);
/* Stores `count` pixels of red, green, blue and alpha in row y, at x, x + step ... */
void decoding_put(decoding *d, const uint8_t *rgba, int count, int x, int step, int y);
void decoding_take_exif(decoding *d, const uint8_t *exif, size_t size);

bool read_png(decoding *d);
bool read_jpeg(decoding *d);
bool read_webp(decoding *d);
bool read_bmp(decoding *d);
bool read_pnm(decoding *d);

/* PNG and BMP take 8 bits a channel. */
void write_png(const still_picture *picture, buffer *out);
void write_bmp(const still_picture *picture, buffer *out);
void write_pnm(const still_picture *picture, buffer *out);

#endif
