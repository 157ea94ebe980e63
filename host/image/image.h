/* Image files in memory: recognising, decoding and encoding them. Errors give the cause; callers add the
 * name. */
#ifndef HOST_IMAGE_IMAGE_H
#define HOST_IMAGE_IMAGE_H

#include "codec/buffer.h"
#include "codec/content.h"
#include "codec/pixels.h"
#include "host/crop.h"
#include "host/input.h"

typedef enum { IMAGE_NONE, IMAGE_PNG, IMAGE_BMP, IMAGE_PGM, IMAGE_PPM, IMAGE_PNM, IMAGE_JPEG } image_type;

bool image_recognised(const uint8_t *head, size_t size);
/* With no shape, the picture keeps its own size and has three channels of 8 bits. */
still_picture *image_decode(const uint8_t *bytes, size_t size, const still_shape *shape, still_error *error);

/* What a file tells of its picture. */
typedef struct {
    double aspect; /* its width over its height */
    still_place place;
} image_facts;

/* `part` is cut out before any scaling, and the facts are of that part. Either may be NULL. */
still_picture *image_read(input *in, const still_shape *shape, const crop *part, image_facts *facts,
                          still_error *error);

/* The type that a file name asks for ("-" is PNG), or IMAGE_NONE with the error set. */
image_type image_type_for(const char *path, still_error *error);
void image_encode(const still_picture *picture, image_type type, buffer *out);

#endif
