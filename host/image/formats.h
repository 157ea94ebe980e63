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

#endif
