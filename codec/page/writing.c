#include "codec/page/writing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/buffer.h"

enum { ROWS = 4096, MOST_POINTS = 60000 };
enum { COARSE_STEPS = 30, FINE_STEPS = 10 };
#define COARSE_STEP (TAU / 720)
#define LEAST_SHARPENING 1.02 /* over the page as it lies, for a tilt to count */
/* A patch that is lower than this share of the long side is a dot or a speck. That is 0.7 mm on A4. */
#define LEAST_LETTER_SHARE 0.0024

typedef struct {
    int16_t x, y;
} pixel;

static void sample_ink(const still_picture *marks, buffer *points)
{
    size_t inked = 0, seen = 0;
    for (size_t i = 0; i < picture_size(marks); i++)
        inked += !marks->levels[i];
    const size_t every = inked / MOST_POINTS + 1;
    for (int y = 0; y < marks->height; y++)
        for (int x = 0; x < marks->width; x++)
            if (!*picture_at(marks, x, y) && seen++ % every == 0)
                buffer_add(points, &(pixel){(int16_t)x, (int16_t)y}, sizeof(pixel));
}

/* The sum of the squares of the ink in each row, when rows run at that angle. A row is four pixels high, so
 * that the pixels' own grid does not favour the angle 0. */
static double sharpness(const buffer *points, double radians)
{
    float rows[ROWS] = {0};
    const float sine = (float)sin(radians), cosine = (float)cos(radians);
    const pixel *p = (const pixel *)points->bytes;
    for (size_t i = 0; i < points->size / sizeof *p; i++) {
        const float place =
            clampf(((float)p[i].y * cosine - (float)p[i].x * sine) / 4 + ROWS / 4.0F, 0, ROWS - 2);
        const float share = place - floorf(place);
        rows[(int)place] += 1 - share;
        rows[(int)place + 1] += share;
    }
    double sum = 0;
    for (int i = 0; i < ROWS; i++)
        sum += rows[i] * rows[i];
    return sum;
}

static double sharpest_near(const buffer *points, double middle, double step, int steps)
{
    double best = middle, most = 0;
    for (int i = -steps; i <= steps; i++) {
        const double here = sharpness(points, middle + i * step);
        if (here > most) {
            most = here;
            best = middle + i * step;
        }
    }
    return best;
}

double writing_tilt_radians(const still_picture *marks)
{
    buffer points = {0};
    sample_ink(marks, &points);
    const double coarse = sharpest_near(&points, 0, COARSE_STEP, COARSE_STEPS);
    const double fine = sharpest_near(&points, coarse, COARSE_STEP / FINE_STEPS, FINE_STEPS);
    const bool counts = fabs(coarse) < (COARSE_STEPS - 0.5) * COARSE_STEP &&
                        sharpness(&points, fine) > LEAST_SHARPENING * sharpness(&points, 0);
    buffer_free(&points);
    return counts ? fine : 0;
}

typedef struct {
    int top, bottom, left, right;
    long area, rim; /* The rim is the sides of its pixels that touch paper. */
} patch;

enum { UNSEEN, PAPER, SEEN };

/* Floods the patch that has that pixel. `stack` is room to work in. */
static patch take_patch(still_picture *marks, pixel start, buffer *stack)
{
    patch p = {.top = start.y, .bottom = start.y, .left = start.x, .right = start.x};
    *picture_at(marks, start.x, start.y) = SEEN;
    buffer_add(stack, &start, sizeof start);
    while (stack->size && !stack->failed) {
        pixel at;
        stack->size -= sizeof at;
        memcpy(&at, stack->bytes + stack->size, sizeof at);
        p.area++;
        p.bottom = max_int(p.bottom, at.y);
        p.left = min_int(p.left, at.x);
        p.right = max_int(p.right, at.x);
        for (int y = max_int(at.y - 1, 0); y <= min_int(at.y + 1, marks->height - 1); y++)
            for (int x = max_int(at.x - 1, 0); x <= min_int(at.x + 1, marks->width - 1); x++) {
                uint8_t *level = picture_at(marks, x, y);
                p.rim += *level == PAPER && (x == at.x || y == at.y);
                if (*level == UNSEEN) {
                    *level = SEEN;
                    buffer_add(stack, &(pixel){(int16_t)x, (int16_t)y}, sizeof(pixel));
                }
            }
    }
    return p;
}

static int by_size(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static double lower_quartile(buffer *values)
{
    const size_t count = values->size / sizeof(float);
    if (!count)
        return 0;
    qsort(values->bytes, count, sizeof(float), by_size);
    return ((const float *)values->bytes)[count / 4];
}

/* A stroke's area is its width times its length, and its rim twice its length. A dot is about as wide as it
 * is high, and a letter is at least three strokes high. */
bool writing_measure(const still_picture *marks, letter_sizes *sizes, still_error *error)
{
    still_picture *left = picture_copy(marks, error);
    buffer stack = {0}, heights = {0}, widths = {0};
    const double least_height = fmax(LEAST_LETTER_SHARE * max_int(marks->width, marks->height), 3);
    for (int y = 0; left && y < left->height; y++)
        for (int x = 0; x < left->width; x++) {
            if (*picture_at(left, x, y) != UNSEEN)
                continue;
            const patch p = take_patch(left, (pixel){(int16_t)x, (int16_t)y}, &stack);
            const float height = (float)(p.bottom + 1 - p.top);
            const float width = 2 * (float)p.area / (float)(p.rim + 1);
            if (height < least_height || height < 3 * width)
                continue;
            buffer_add(&heights, &height, sizeof height);
            buffer_add(&widths, &width, sizeof width);
        }
    *sizes = (letter_sizes){.count = (int)(heights.size / sizeof(float)),
                            .small_height = lower_quartile(&heights),
                            .stroke_width = lower_quartile(&widths)};
    const bool done = left && !stack.failed && !heights.failed && !widths.failed;
    still_picture_destroy(left);
    buffer_free(&stack);
    buffer_free(&heights);
    buffer_free(&widths);
    return done || out_of_memory(error);
}
