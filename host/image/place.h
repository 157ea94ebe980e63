/* When and where a photograph was taken, in and out of EXIF. */
#ifndef HOST_IMAGE_PLACE_H
#define HOST_IMAGE_PLACE_H

#include <libexif/exif-data.h>

#include "codec/buffer.h"
#include "codec/content.h"

still_place place_of_exif(ExifData *data);
/* Adds it to a PNG or JPEG file. It does nothing to another format, or if nothing is known. */
void place_add_to_file(const still_place *place, buffer *file);

#endif
