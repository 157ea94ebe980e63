/* Work on the picture memory that is not part of the public interface: sizes, copies, levels and scaling. */
#ifndef CODEC_PIXELS_H
#define CODEC_PIXELS_H

#include "codec/base.h"
#include "codec/picture.h"

enum {
    CLASSIC_PIXELS = STILL_CLASSIC_SIDE * STILL_CLASSIC_SIDE,
    CLASSIC_WHITE = (1 << STILL_CLASSIC_BITS) - 1,
    PICTURE_MOST_PIXELS = 100000000,
    PICTURE_MOST_SIDE = 65535,
};

static inline size_t picture_size(const still_picture *p)
{
    return (size_t)p->width * (size_t)p->height * (size_t)p->channels;
}

static inline uint8_t *picture_at(const still_picture *p, int x, int y)
{
    return p->levels + ((size_t)y * (size_t)p->width + (size_t)x) * (size_t)p->channels;
}

static inline int picture_white(const still_picture *p)
{
    return (1 << p->bits) - 1;
}

static inline still_shape picture_shape(const still_picture *p)
{
    return (still_shape){.width = p->width,
                         .height = p->height,
                         .channels = p->channels,
                         .bits = p->bits,
                         .fit = STILL_FIT_DEFAULT};
}

/* round(level * 255 / white) */
static inline uint8_t level_to_byte(unsigned level, unsigned white)
{
    return (uint8_t)((level * 510 + white) / (2 * white));
}

/* ITU-R BT.601 */
static inline float luma(float red, float green, float blue)
{
    return 0.299F * red + 0.587F * green + 0.114F * blue;
}

/* Chroma is blue or red less luma, over these, and so runs from -128 to 127. */
#define BLUE_CHROMA_SCALE 1.772F
#define RED_CHROMA_SCALE 1.402F

static inline void chroma_to_rgb(float light, float blue_chroma, float red_chroma, uint8_t *rgb)
{
    const float blue = BLUE_CHROMA_SCALE * blue_chroma, red = RED_CHROMA_SCALE * red_chroma;
    rgb[0] = nearest_level(light + red, 255);
    rgb[1] = nearest_level(light - luma(red, 0, blue) / luma(0, 1, 0), 255);
    rgb[2] = nearest_level(light + blue, 255);
}

/* In place of a shape's height, these keep a picture's own proportions, and the width is then the long side:
 * exactly, or at most. */
enum { SHAPE_LONG_SIDE = -1, SHAPE_WITHIN = -2 };

still_shape shape_with_defaults(still_shape shape);
/* The shape with a plain width and height, for a picture of that aspect whose long side has so many pixels.
 */
still_shape shape_resolved(still_shape shape, double aspect, int long_side);
bool picture_size_allowed(int64_t width, int64_t height, still_error *error);
bool picture_has_shape(const still_picture *picture, still_shape shape);
still_picture *picture_copy(const still_picture *picture, still_error *error);
/* Makes *kept a copy of the picture, in the memory that it has if the shape is the same. */
bool picture_keep(still_picture **kept, const still_picture *picture, still_error *error);

/* Scales with a three-lobed Lanczos filter. An aspect is width over height as seen, for a picture whose
 * pixels are not square; 0 says that they are. A picture that already has the shape keeps its levels. */
still_picture *picture_scale(const still_picture *from, double from_aspect, still_shape to, double to_aspect,
                             still_error *error);

/* The whole of it, in a shape whose proportions may differ by rounding. */
still_picture *picture_stretch(const still_picture *from, still_shape to, still_error *error);
/* The built-in test card, drawn at any shape. */
still_picture *picture_testcard(still_shape shape, still_error *error);

typedef struct {
    int64_t bits, wrong_bits, pixels, wrong_pixels;
    double squared_error; /* summed over pixels, with white as 1 */
} difference;

/* Adds to `sum`. The pictures have the same shape. */
void picture_difference(const still_picture *a, const still_picture *b, difference *sum);
/* Infinite if nothing differs. */
double difference_psnr_db(const difference *sum);

#endif
