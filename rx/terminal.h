/* Draws a picture on a terminal, two pixels to a character cell. */
#ifndef RX_TERMINAL_H
#define RX_TERMINAL_H

#include "codec/buffer.h"
#include "codec/picture.h"

typedef enum { TERMINAL_ASCII, TERMINAL_256_COLOURS, TERMINAL_TRUE_COLOUR } terminal_kind;

/* Appends the text that draws the picture within the given cells, and returns its number of lines. */
int terminal_draw(const still_picture *picture, int columns, int rows, terminal_kind kind, buffer *out);

#endif
