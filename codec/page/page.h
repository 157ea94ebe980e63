/* Makes a page in black and white of a photograph of one: still_page_of(), in codec/content.h.
 *
 *     light taken out (lighting.h) -> cut out of the table (outline.h) -> turned and scaled (writing.h)
 *     -> black and white
 *
 * A pixel is black if it has over half as much ink as the darkest one near it. So a stroke of pencil keeps
 * its width just as one of print does. */
#ifndef CODEC_PAGE_PAGE_H
#define CODEC_PAGE_PAGE_H

#include "codec/content.h"
#include "codec/pixels.h"

/* The shape to load a photograph in: more pixels add nothing for print that a camera can resolve. */
#define PAGE_SOURCE_SHAPE ((still_shape){.width = 3200, .height = SHAPE_WITHIN, .channels = 1, .bits = 8})

/* Whether it is mostly bare paper, with many letters on it. */
bool picture_looks_like_page(const still_picture *photograph);

#endif
