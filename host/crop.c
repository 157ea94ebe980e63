#include "host/crop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads a length and the character that must follow it, and moves *text past both. */
static bool read_length(const char **text, char follower, crop_length *length)
{
    char digits[16] = "", *end;
    const size_t count = strspn(*text, "0123456789.");
    if (!count || count >= sizeof digits)
        return false;
    memcpy(digits, *text, count); /* strtod() would take "0x10" for one number */
    length->amount = strtod(digits, &end);
    length->is_percent = (*text)[count] == '%';
    *text += count + length->is_percent;
    const bool is_in_range = length->is_percent ? length->amount <= 100 : !strchr(digits, '.');
    return !*end && is_in_range && *(*text)++ == follower;
}

bool crop_parse(const char *text, crop *c)
{
    if (!read_length(&text, 'x', &c->width) || !read_length(&text, '+', &c->height) ||
        !read_length(&text, '+', &c->x) || !read_length(&text, 0, &c->y))
        return false;
    return c->width.amount > 0 && c->height.amount > 0 && c->width.is_percent == c->height.is_percent;
}

bool crop_is_set(const crop *c)
{
    return c->width.amount > 0;
}

static double pixels_of(crop_length length, int side)
{
    return length.is_percent ? length.amount * side / 100 : length.amount;
}

/* The two edges are rounded, and not the length, so that percentages which add up to 100 always fit. */
static bool locate_span(crop_length offset, crop_length length, int side, int *first, int *count)
{
    const double start = pixels_of(offset, side);
    const double end = round(start + pixels_of(length, side));
    if (end > side || start >= side)
        return false;
    *first = min_int((int)lround(start), side - 1);
    *count = max_int((int)end - *first, 1);
    return true;
}

bool crop_locate(const crop *c, int width, int height, rectangle *found, still_error *error)
{
    *found = (rectangle){.width = width, .height = height};
    if (!crop_is_set(c))
        return true;
    if (locate_span(c->x, c->width, width, &found->x, &found->width) &&
        locate_span(c->y, c->height, height, &found->y, &found->height))
        return true;
    return FAIL(error, "the crop %.0fx%.0f+%.0f+%.0f reaches outside the picture, which is %dx%d",
                pixels_of(c->width, width), pixels_of(c->height, height), pixels_of(c->x, width),
                pixels_of(c->y, height), width, height);
}

void picture_cut(still_picture *picture, rectangle kept)
{
    if (kept.width == picture->width && kept.height == picture->height)
        return;
    const size_t row = (size_t)kept.width * (size_t)picture->channels;
    for (int y = 0; y < kept.height; y++)
        memmove(picture->levels + (size_t)y * row, picture_at(picture, kept.x, kept.y + y), row);
    picture->width = kept.width;
    picture->height = kept.height;
}

still_picture *crop_and_scale(still_picture *whole, double *aspect, const crop *c, still_shape shape,
                              still_error *error)
{
    rectangle kept;
    if (!crop_locate(c, whole->width, whole->height, &kept, error))
        return NULL;
    const double across = (double)kept.width / whole->width, down = (double)kept.height / whole->height;
    *aspect *= across / down;
    picture_cut(whole, kept);
    return picture_scale(whole, *aspect, shape, 0, error);
}
