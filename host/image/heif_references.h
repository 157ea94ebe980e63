/* Since iOS 18, an iPhone's photograph has a second picture for HDR screens, and its auxiliary images and its
 * EXIF belong to both. libheif before 1.18 refuses whatever belongs to two items. */
#ifndef HOST_IMAGE_HEIF_REFERENCES_H
#define HOST_IMAGE_HEIF_REFERENCES_H

#include "codec/buffer.h"

/* Gives a copy of the file in which those belong to the main picture alone. False if it has no such
 * structure. */
bool heif_simplify_references(const uint8_t *bytes, size_t size, buffer *out);

#endif
