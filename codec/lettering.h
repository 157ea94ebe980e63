/* Writes words into a picture, large and outlined, for the modes that have nowhere else to carry them.
 *
 * The letters are capitals of the project's own, each a few strokes of a round pen. A pixel is white as far
 * as it lies within the pen's radius of a stroke, and black a little further out. */
#ifndef CODEC_LETTERING_H
#define CODEC_LETTERING_H

#include "codec/pixels.h"

/* Writes along the top, or the bottom, in as many lines as it takes. False, with the picture as it was, if
 * the text has a letter that it cannot draw, or is too long to be read. */
bool lettering_write(still_picture *picture, const char *words, bool at_bottom, still_error *error);

#endif
