/* Takes the light and shadow out of a photographed page.
 *
 * Model: seen = light x (1 - ink), where the light changes slowly and ink comes in thin strokes. So the light
 * is what is left when all thin dark things are filled in (a morphological closing), and the ink is the share
 * by which a pixel falls short of it. All pictures here have one channel of 8 bits. */
#ifndef CODEC_PAGE_LIGHTING_H
#define CODEC_PAGE_LIGHTING_H

#include "codec/pixels.h"

/* The level that bare paper has, at about 400 pixels on the long side. */
still_picture *lighting_of(const still_picture *grey, still_error *error);
/* 0 is paper and 255 is black. */
still_picture *ink_of(const still_picture *grey, const still_picture *lighting, still_error *error);

/* Gives each pixel the highest, or the lowest, level within so many pixels each way. */
bool picture_spread(still_picture *p, int reach, bool highest, still_error *error);

#endif
