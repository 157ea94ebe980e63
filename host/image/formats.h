/* The picture formats. Each is a file here and a row in image.c. */
#ifndef HOST_IMAGE_FORMATS_H
#define HOST_IMAGE_FORMATS_H

#include "codec/buffer.h"
#include "host/image/decoding.h"

bool read_png(decoding *d);
bool read_jpeg(decoding *d);
bool read_webp(decoding *d);
bool read_heif(decoding *d);
bool read_gif(decoding *d);
bool read_tiff(decoding *d);
bool read_bmp(decoding *d);
bool read_pnm(decoding *d);

/* All but PNM take 8 bits a channel. */
void write_png(const still_picture *picture, buffer *out);
void write_jpeg(const still_picture *picture, buffer *out);
void write_bmp(const still_picture *picture, buffer *out);
void write_pnm(const still_picture *picture, buffer *out);

enum { JPEG_EXIF_MARKER = 0xFFE1, JPEG_COMMENT_MARKER = 0xFFFE };
enum { PNG_HEADER_BYTES = 33 }; /* the signature and IHDR */
/* These add to a file that has been written, straight after its header. */
void png_add_chunk(buffer *file, const char *type, const uint8_t *bytes, size_t size);
void jpeg_add_segment(buffer *file, unsigned marker, const uint8_t *bytes, size_t size);

#endif
