#include "codec/pixels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

still_shape shape_with_defaults(still_shape shape)
{
    shape.width = shape.width ? shape.width : STILL_CLASSIC_SIDE;
    shape.height = shape.height ? shape.height : STILL_CLASSIC_SIDE;
    shape.channels = shape.channels ? shape.channels : 1;
    shape.bits = shape.bits ? shape.bits : STILL_CLASSIC_BITS;
    return shape;
}

still_shape shape_resolved(still_shape shape, double aspect, int long_side)
{
    if (shape.height >= 0)
        return shape;
    const int side = shape.height == SHAPE_WITHIN ? min_int(shape.width, long_side) : shape.width;
    shape.width = max_int(1, (int)lround(side * fmin(aspect, 1)));
    shape.height = max_int(1, (int)lround(side * fmin(1 / aspect, 1)));
    shape.fit = STILL_FIT_STRETCH;
    return shape;
}

bool picture_size_allowed(int64_t width, int64_t height, still_error *error)
{
    if (width < 1 || height < 1)
        return FAIL(error, "a picture cannot be %lldx%lld", (long long)width, (long long)height);
    if (width > PICTURE_MOST_SIDE || height > PICTURE_MOST_SIDE || width * height > PICTURE_MOST_PIXELS)
        return FAIL(error, "%lldx%lld is too large: the limit is 100 megapixels and 65,535 pixels a side",
                    (long long)width, (long long)height);
    return true;
}

still_picture *still_picture_create(still_shape shape, still_error *error)
{
    shape = shape_with_defaults(shape);
    if (!picture_size_allowed(shape.width, shape.height, error))
        return NULL;
    if ((shape.channels != 1 && shape.channels != 3) || shape.bits < 1 || shape.bits > 8) {
        error_set(error, "a picture has 1 or 3 channels of 1 to 8 bits, not %d of %d", shape.channels,
                  shape.bits);
        return NULL;
    }
    const still_picture header = {.width = shape.width,
                                  .height = shape.height,
                                  .channels = shape.channels,
                                  .bits = shape.bits,
                                  .levels = NULL};
    still_picture *picture = allocate(1, sizeof header + picture_size(&header), error);
    if (picture) {
        *picture = header;
        picture->levels = (uint8_t *)(picture + 1);
    }
    return picture;
}

void still_picture_destroy(still_picture *picture)
{
    free(picture);
}

bool picture_has_shape(const still_picture *picture, still_shape shape)
{
    shape = shape_with_defaults(shape);
    return picture->width == shape.width && picture->height == shape.height &&
           picture->channels == shape.channels && picture->bits == shape.bits;
}

still_picture *picture_copy(const still_picture *picture, still_error *error)
{
    still_picture *copy = NULL;
    picture_keep(&copy, picture, error);
    return copy;
}

bool picture_keep(still_picture **kept, const still_picture *picture, still_error *error)
{
    if (!*kept || !picture_has_shape(*kept, picture_shape(picture))) {
        still_picture *fresh = still_picture_create(picture_shape(picture), error);
        if (!fresh)
            return false;
        still_picture_destroy(*kept);
        *kept = fresh;
    }
    memcpy((*kept)->levels, picture->levels, picture_size(picture));
    return true;
}

void picture_difference(const still_picture *a, const still_picture *b, difference *sum)
{
    const size_t size = picture_size(a), channels = (size_t)a->channels;
    int64_t squares = 0;
    for (size_t at = 0; at < size; at += channels) {
        bool wrong = false;
        for (size_t i = at; i < at + channels; i++) {
            const int64_t step = a->levels[i] - b->levels[i];
            squares += step * step;
            wrong |= step != 0;
            sum->wrong_bits += __builtin_popcount((unsigned)(a->levels[i] ^ b->levels[i]));
        }
        sum->wrong_pixels += wrong;
    }
    sum->pixels += (int64_t)(size / channels);
    sum->bits += (int64_t)size * a->bits;
    sum->squared_error += (double)squares / (picture_white(a) * picture_white(a) * a->channels);
}

double difference_psnr_db(const difference *sum)
{
    return sum->squared_error > 0 ? 10 * log10((double)sum->pixels / sum->squared_error) : INFINITY;
}
