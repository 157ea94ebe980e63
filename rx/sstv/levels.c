#include "rx/sstv/levels.h"

enum { SPAN = 4 };   /* pixels that are averaged, against noise and the ringing of edges */
enum { MARGIN = 7 }; /* levels: what is left of those, and 10 Hz of mistuning */
#define TAIL 0.001F  /* of the pixels, which may lie anywhere */
#define HEAP 0.02F   /* of them, within 2 levels of an end, and four times those just inside that */

static float share_between(const float *histogram, int from, int to)
{
    float sum = 0;
    for (int level = from; level <= to; level++)
        sum += histogram[level];
    return sum;
}

static bool heaps_at(const float *histogram, int end, int inwards)
{
    const float heap = share_between(histogram, end - 2, end + 2);
    return heap > HEAP && heap > 4 * share_between(histogram, end + 7 * inwards - 2, end + 7 * inwards + 2);
}

sstv_levels levels_shown(const float *luma, int width, int rows, const bool *dead, int rows_a_line)
{
    float histogram[256] = {0}, count = 1e-6F;
    for (int y = 0; y < rows; y++)
        for (int x = 2 * SPAN; x < width - 3 * SPAN && !dead[y / rows_a_line]; x++) {
            float mean = 0;
            for (int i = 0; i < SPAN; i++)
                mean += luma[y * width + x + i] / SPAN;
            histogram[nearest_level(mean, 255)]++;
            count++;
        }
    for (int level = 0; level < COUNT(histogram); level++)
        histogram[level] /= count;
    const float black = share_between(histogram, STUDIO_BLACK - MARGIN, STUDIO_BLACK + MARGIN),
                white = share_between(histogram, STUDIO_WHITE - MARGIN, STUDIO_WHITE + MARGIN),
                below = share_between(histogram, 0, STUDIO_BLACK - MARGIN - 1),
                above = share_between(histogram, STUDIO_WHITE + MARGIN + 1, 255);
    if (below > TAIL / 4 + black / 20 || above > TAIL / 4 + white / 20)
        return LEVELS_FULL;
    return (black > TAIL && white > TAIL) || heaps_at(histogram, STUDIO_BLACK, 1) ||
                   heaps_at(histogram, STUDIO_WHITE, -1)
               ? LEVELS_STUDIO
               : LEVELS_UNKNOWN;
}
