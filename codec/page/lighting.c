#include "codec/page/lighting.h"

#include <stdlib.h>

#include "codec/page/warp.h"

enum {
    LIGHTING_SIDE = 400,
    STROKE_REACH = 7, /* A stroke up to 10 mm wide on A4 is filled in. */
    /* In a darker place the camera's noise would pass for ink, so none is seen there. */
    LEAST_LIGHT = 24,
};

static void spread_along(uint8_t *levels, int count, size_t step, int reach, bool highest, uint8_t *line)
{
    for (int i = 0; i < count; i++)
        line[i] = levels[(size_t)i * step];
    for (int i = 0; i < count; i++) {
        int level = line[i];
        for (int k = max_int(i - reach, 0); k <= min_int(i + reach, count - 1); k++)
            level = highest ? max_int(level, line[k]) : min_int(level, line[k]);
        levels[(size_t)i * step] = (uint8_t)level;
    }
}

bool picture_spread(still_picture *p, int reach, bool highest, still_error *error)
{
    uint8_t *line = allocate((size_t)max_int(p->width, p->height), 1, error);
    for (int y = 0; line && y < p->height; y++)
        spread_along(picture_at(p, 0, y), p->width, 1, reach, highest, line);
    for (int x = 0; line && x < p->width; x++)
        spread_along(picture_at(p, x, 0), p->height, (size_t)p->width, reach, highest, line);
    const bool done = line != NULL;
    free(line);
    return done;
}

/* `margin` is in the pixels of `p`. It is black if it is above 0, and is cut off if it is below. */
static still_picture *resized(const still_picture *p, double margin, int width, int height,
                              still_error *error)
{
    const double right = p->width + margin, bottom = p->height + margin;
    const quadrilateral all = {{{-margin, -margin}, {right, -margin}, {right, bottom}, {-margin, bottom}}};
    return picture_warp(p, &all, width, height, 0, error);
}

/* Without a margin, the closing would take a shadow that deepens towards an edge for ink. */
still_picture *lighting_of(const still_picture *grey, still_error *error)
{
    const int side = max_int(max_int(grey->width, grey->height), LIGHTING_SIDE);
    const int width = max_int(grey->width * LIGHTING_SIDE / side, 1);
    const int height = max_int(grey->height * LIGHTING_SIDE / side, 1);
    const int margin = STROKE_REACH - 1;
    still_picture *small =
        resized(grey, (double)margin * side / LIGHTING_SIDE, width + 2 * margin, height + 2 * margin, error);
    const bool closed = small && picture_spread(small, STROKE_REACH, true, error) &&
                        picture_spread(small, STROKE_REACH, false, error);
    still_picture *lighting = closed ? resized(small, -margin, width, height, error) : NULL;
    still_picture_destroy(small);
    return lighting;
}

still_picture *ink_of(const still_picture *grey, const still_picture *lighting, still_error *error)
{
    still_picture *ink = resized(lighting, 0, grey->width, grey->height, error);
    for (size_t i = 0; ink && i < picture_size(ink); i++) {
        const int light = ink->levels[i];
        ink->levels[i] =
            (uint8_t)(light < LEAST_LIGHT ? 0 : max_int(light - grey->levels[i], 0) * UINT8_MAX / light);
    }
    return ink;
}
