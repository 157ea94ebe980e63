/* Image files in memory: recognising, decoding and encoding them. Errors give the cause; callers add the
 * name. */
#ifndef HOST_IMAGE_IMAGE_H
#define HOST_IMAGE_IMAGE_H

#include "codec/buffer.h"
#include "codec/pixels.h"
#include "host/input.h"

typedef enum { IMAGE_NONE, IMAGE_PNG, IMAGE_BMP, IMAGE_PGM, IMAGE_PPM, IMAGE_PNM, IMAGE_JPEG } image_type;

bool image_recognised(const uint8_t *head, size_t size);
/* With no shape, the picture keeps its own size and has three channels of 8 bits. */
still_picture *image_decode(const uint8_t *bytes, size_t size, const still_shape *shape, still_error *error);
/* Sets *aspect, unless that is NULL, to the width over the height of what the file holds. */
still_picture *image_read(input *in, const still_shape *shape, double *aspect, still_error *error);

/* The type that a file name asks for ("-" is PNG), or IMAGE_NONE with the error set. */
image_type image_type_for(const char *path, still_error *error);
void image_encode(const still_picture *picture, image_type type, buffer *out);

#endif
