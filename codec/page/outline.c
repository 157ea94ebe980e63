#include "codec/page/outline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_AREA 0.2      /* of the picture */
#define LEAST_FILL 0.85     /* of the outline by the sheet, which has holes where the page has pictures */
#define LEAST_ENCLOSED 0.97 /* of the sheet by the outline */
/* Between the levels around a pixel of the lighting. The soft shadow of a phone makes about half of this. */
#define MOST_SMOOTH_STEP 1.12
#define EDGE_REACH 4.0         /* pixels of the lighting on each side of an edge */
#define LEAST_EDGE_STEP 1.2    /* between the levels there */
#define MOST_INK_OUTSIDE 0.003 /* the share of its pixels; a page of print has ten times that */
#define TRIM 0.004             /* of the way to the middle, so that no line is left along an edge */
enum { PRINT_INK = 128, EDGE_TRIES = 20 };

static bool is_smooth_at(const still_picture *lighting, int x, int y)
{
    int least = UINT8_MAX, most = 0;
    for (int row = max_int(y - 1, 0); row <= min_int(y + 1, lighting->height - 1); row++)
        for (int column = max_int(x - 1, 0); column <= min_int(x + 1, lighting->width - 1); column++) {
            least = min_int(least, *picture_at(lighting, column, row));
            most = max_int(most, *picture_at(lighting, column, row));
        }
    return most <= MOST_SMOOTH_STEP * least;
}

/* Gives a picture that is 1 in all that can be reached from the middle without crossing an edge. */
static still_picture *flood_sheet(const still_picture *lighting)
{
    static const int steps[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    still_picture *sheet = still_picture_create(picture_shape(lighting), NULL);
    int *queue = allocate(picture_size(lighting) + 1, sizeof *queue, NULL);
    int count = 0;
    if (sheet && queue)
        queue[count++] = lighting->height / 2 * lighting->width + lighting->width / 2;
    for (int next = 0; next < count; next++)
        for (int i = 0; i < COUNT(steps); i++) {
            const int x = queue[next] % lighting->width + steps[i][0],
                      y = queue[next] / lighting->width + steps[i][1];
            const bool is_inside = x >= 0 && y >= 0 && x < lighting->width && y < lighting->height;
            if (is_inside && !*picture_at(sheet, x, y) && is_smooth_at(lighting, x, y)) {
                *picture_at(sheet, x, y) = 1;
                queue[count++] = y * lighting->width + x;
            }
        }
    free(queue);
    return sheet;
}

static quadrilateral furthest_points(const still_picture *sheet)
{
    static const point directions[4] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    quadrilateral q = {0};
    for (int i = 0; i < 4; i++) {
        double furthest = -INFINITY;
        for (int y = 0; y < sheet->height; y++)
            for (int x = 0; x < sheet->width; x++) {
                const double along = x * directions[i].x + y * directions[i].y;
                if (*picture_at(sheet, x, y) && along > furthest) {
                    furthest = along;
                    q.corners[i] = (point){x + 0.5, y + 0.5};
                }
            }
    }
    return q;
}

/* It may be outside by `margin`. */
static bool is_within(const quadrilateral *q, point p, double margin)
{
    for (int i = 0; i < 4; i++) {
        const point from = q->corners[i], to = q->corners[(i + 1) % 4];
        const double inwards = (to.x - from.x) * (p.y - from.y) - (to.y - from.y) * (p.x - from.x);
        if (inwards <= -margin * hypot(to.x - from.x, to.y - from.y))
            return false;
    }
    return true;
}

static bool is_filled(const still_picture *sheet, const quadrilateral *q)
{
    double area = 0, flooded = 0, both = 0;
    for (int y = 0; y < sheet->height; y++)
        for (int x = 0; x < sheet->width; x++) {
            const bool is_inside = is_within(q, (point){x + 0.5, y + 0.5}, 0);
            const bool is_sheet = *picture_at(sheet, x, y);
            area += is_inside;
            flooded += is_sheet;
            both += is_inside && is_sheet;
        }
    return area > LEAST_AREA * (double)picture_size(sheet) && both > LEAST_FILL * area &&
           both > LEAST_ENCLOSED * flooded;
}

/* -1 outside the picture. */
static int level_at(const still_picture *p, double x, double y)
{
    return x >= 0 && y >= 0 && x < p->width && y < p->height ? *picture_at(p, (int)x, (int)y) : -1;
}

static bool is_edge(const still_picture *lighting, point from, point to)
{
    const double length = hypot(to.x - from.x, to.y - from.y);
    const point inwards = {EDGE_REACH * (from.y - to.y) / length, EDGE_REACH * (to.x - from.x) / length};
    int sharp = 0;
    for (int i = 0; i < EDGE_TRIES; i++) {
        const double along = (i + 0.5) / EDGE_TRIES;
        const point p = {from.x + along * (to.x - from.x), from.y + along * (to.y - from.y)};
        const int inside = level_at(lighting, p.x + inwards.x, p.y + inwards.y);
        sharp += inside > LEAST_EDGE_STEP * level_at(lighting, p.x - inwards.x, p.y - inwards.y);
    }
    return sharp > EDGE_TRIES * 3 / 4;
}

static bool has_writing_outside(const still_picture *ink, const quadrilateral *q, double margin)
{
    enum { STEP = 3 };
    double outside = 0, inked = 0;
    for (int y = 0; y < ink->height; y += STEP)
        for (int x = 0; x < ink->width; x += STEP)
            if (!is_within(q, (point){x, y}, margin)) {
                outside++;
                inked += *picture_at(ink, x, y) > PRINT_INK;
            }
    return inked > MOST_INK_OUTSIDE * outside;
}

bool outline_find(const still_picture *lighting, const still_picture *ink, quadrilateral *outline)
{
    still_picture *sheet = flood_sheet(lighting);
    const quadrilateral q = sheet ? furthest_points(sheet) : (quadrilateral){0};
    const bool has_edges = sheet && memchr(sheet->levels, 0, picture_size(sheet)) && is_filled(sheet, &q);
    still_picture_destroy(sheet);
    if (!has_edges)
        return false;
    for (int i = 0; i < 4; i++)
        if (!is_edge(lighting, q.corners[i], q.corners[(i + 1) % 4]))
            return false;
    const point scale = {(double)ink->width / lighting->width, (double)ink->height / lighting->height};
    for (int i = 0; i < 4; i++) {
        const point corner = q.corners[i], opposite = q.corners[(i + 2) % 4];
        outline->corners[i] = (point){scale.x * (corner.x + TRIM * (opposite.x - corner.x) / 2),
                                      scale.y * (corner.y + TRIM * (opposite.y - corner.y) / 2)};
    }
    return !has_writing_outside(ink, outline, 2 * EDGE_REACH * scale.x);
}
