#include "codec/page/warp.h"

#include <math.h>

/* x = (a u + b v + c) / (g u + h v + 1), and y likewise with d, e and f, for u and v from 0 to 1. */
typedef struct {
    double a, b, c, d, e, f, g, h;
} homography;

/* The unit square's corners go to the quadrilateral's (Heckbert's closed form). */
static homography homography_to(const quadrilateral *q)
{
    const point *p = q->corners;
    const point skew = {p[0].x - p[1].x + p[2].x - p[3].x, p[0].y - p[1].y + p[2].y - p[3].y};
    const point right = {p[1].x - p[2].x, p[1].y - p[2].y}, bottom = {p[3].x - p[2].x, p[3].y - p[2].y};
    const double area = right.x * bottom.y - bottom.x * right.y;
    const double g = (skew.x * bottom.y - bottom.x * skew.y) / area;
    const double h = (right.x * skew.y - skew.x * right.y) / area;
    return (homography){
        .a = p[1].x * (1 + g) - p[0].x,
        .b = p[3].x * (1 + h) - p[0].x,
        .c = p[0].x,
        .d = p[1].y * (1 + g) - p[0].y,
        .e = p[3].y * (1 + h) - p[0].y,
        .f = p[0].y,
        .g = g,
        .h = h,
    };
}

static float level_between(const still_picture *p, double x, double y, uint8_t outside)
{
    if (!(x >= 0 && y >= 0 && x < p->width && y < p->height))
        return outside;
    x = clamp(x - 0.5, 0, p->width - 1);
    y = clamp(y - 0.5, 0, p->height - 1);
    const int left = (int)x, top = (int)y, step = left + 1 < p->width;
    const uint8_t *above = picture_at(p, left, top),
                  *below = picture_at(p, left, min_int(top + 1, p->height - 1));
    const float across = (float)(x - left), down = (float)(y - top);
    const float upper = (float)above[0] + across * (float)(above[step] - above[0]);
    const float lower = (float)below[0] + across * (float)(below[step] - below[0]);
    return upper + down * (lower - upper);
}

still_picture *picture_warp(const still_picture *from, const quadrilateral *q, int width, int height,
                            uint8_t outside, still_error *error)
{
    still_picture *to = still_picture_create(
        (still_shape){.width = width, .height = height, .channels = 1, .bits = 8}, error);
    const homography m = homography_to(q);
    const point *p = q->corners;
    const int fine = max_int((int)lround(hypot(p[1].x - p[0].x, p[1].y - p[0].y) / width), 1);
    for (int y = 0; to && y < height; y++)
        for (int x = 0; x < width; x++) {
            float sum = 0;
            for (int row = 0; row < fine; row++)
                for (int column = 0; column < fine; column++) {
                    const double u = (x + (column + 0.5) / fine) / width,
                                 v = (y + (row + 0.5) / fine) / height;
                    const double scale = 1 / (m.g * u + m.h * v + 1);
                    sum += level_between(from, (m.a * u + m.b * v + m.c) * scale,
                                         (m.d * u + m.e * v + m.f) * scale, outside);
                }
            *picture_at(to, x, y) = nearest_level(sum / (float)(fine * fine), UINT8_MAX);
        }
    return to;
}
