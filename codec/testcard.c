/* The test card: a grid and a circle for geometry, colour bars and a ramp for levels, gratings for sharpness.
 */
#include "codec/pixels.h"

#include <math.h>

enum { OWN_WIDTH = 320 }; /* where it is asked for in its own size */

typedef struct {
    float red, green, blue;
} colour;

static colour grey(double level)
{
    return (colour){.red = (float)level, .green = (float)level, .blue = (float)level};
}

static bool in_lettering(double x, double y)
{
    /* "STILLPHONE", three dots by five, an octal digit a row. */
    static const unsigned letters[] = {074717, 072222, 072227, 044447, 044447,
                                       075744, 055755, 075557, 075555, 074647};
    const int column = (int)floor((x + 40) / 2), row = (int)floor((y + 5) / 2);
    if (column < 0 || column >= 4 * COUNT(letters) || column % 4 == 3 || row < 0 || row > 4)
        return false;
    return letters[column / 4] >> (3 * (4 - row) + 2 - column % 4) & 1;
}

static colour inside_circle(double x, double y)
{
    const double across = (x + 56) / 112;
    if (y < -36)
        return grey(fabs(x) < 16 && y > -48 && y < -42 ? 0 : 1);
    if (y < -10) {
        const int bar = 7 - (int)(across * 8); /* green, red, blue as a binary number falls in brightness */
        return (colour){
            .red = bar & 2 ? 0.85F : 0.1F, .green = bar & 4 ? 0.85F : 0.1F, .blue = bar & 1 ? 0.85F : 0.1F};
    }
    if (y < 10)
        return grey(in_lettering(x, y));
    if (y < 26)
        return grey(0.5 + 0.5 * sin(TAU * (4 * across + 18 * across * across)));
    return grey(y < 42 ? clamp((x + 44) / 88, 0, 1) : floor(clamp((x + 36) / 12, 0, 5)) / 5);
}

/* x and y are from the centre, in pixels of the classic picture. */
static colour card(double x, double y)
{
    const double radius = hypot(x, y);
    if (radius < 55)
        return inside_circle(x, y);
    const bool on_grid = fabs(remainder(x - 8.5, 16)) < 0.5 || fabs(remainder(y - 8.5, 16)) < 0.5;
    return grey(radius < 57 || on_grid ? 1 : 0.35);
}

still_picture *picture_testcard(still_shape shape, still_error *error)
{
    still_picture *p = still_picture_create(shape_resolved(shape, 4.0 / 3, OWN_WIDTH), error);
    if (!p)
        return NULL;
    const double unit = (double)STILL_CLASSIC_SIDE / min_int(p->width, p->height);
    const int white = picture_white(p);
    for (int y = 0; y < p->height; y++)
        for (int x = 0; x < p->width; x++) {
            float sum[3] = {0};
            for (int corner = 0; corner < 4; corner++) { /* four samples a pixel smooth the edges */
                const colour c = card((x + (corner & 1 ? 0.75 : 0.25) - p->width / 2.0) * unit,
                                      (y + (corner & 2 ? 0.75 : 0.25) - p->height / 2.0) * unit);
                sum[0] += c.red / 4;
                sum[1] += c.green / 4;
                sum[2] += c.blue / 4;
            }
            if (p->channels == 1)
                sum[0] = luma(sum[0], sum[1], sum[2]);
            for (int c = 0; c < p->channels; c++)
                picture_at(p, x, y)[c] = nearest_level(sum[c] * (float)white, white);
        }
    return p;
}
