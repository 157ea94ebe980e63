/* The part of a picture that the user wants, as --crop gives it. */
#ifndef HOST_CROP_H
#define HOST_CROP_H

#include "codec/pixels.h"

/* A number of pixels, or a percentage of the picture's width or height. */
typedef struct {
    double amount;
    bool is_percent;
} crop_length;

/* It is measured on the upright picture, from the top left. Zeroed, it is the whole picture. */
typedef struct {
    crop_length width, height, x, y;
} crop;

/* In pixels. */
typedef struct {
    int x, y, width, height;
} rectangle;

/* Reads WxH+X+Y. Both of W and H may end in "%", and either of X and Y. */
bool crop_parse(const char *text, crop *c);
bool crop_is_set(const crop *c);
/* Finds it in a picture of that size. It is refused unless all of it is inside. */
bool crop_locate(const crop *c, int width, int height, rectangle *found, still_error *error);
/* Drops all of the picture but that part, which is inside it. It takes no memory. */
void picture_cut(still_picture *picture, rectangle kept);
/* Cuts `whole`, and gives what is left of it in that shape. *aspect is its width over its height as seen,
 * before and after. */
still_picture *crop_and_scale(still_picture *whole, double *aspect, const crop *c, still_shape shape,
                              still_error *error);

#endif
