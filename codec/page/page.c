#include "codec/page/page.h"

#include <math.h>

#include "codec/page/lighting.h"
#include "codec/page/outline.h"
#include "codec/page/writing.h"
#include "codec/picture/page_coder.h"

/* Tesseract read 97 % or more of the words with letters of 8 to 11 pixels, and with a share for black of 0.5
 * to 0.56. Each pixel more costs a tenth more bytes. A stroke that is thinner than a pixel begins to break.
 */
#define LETTER_PIXELS 9.0
#define STROKE_PIXELS 0.9
#define LEAST_SIDE 900.0 /* so that a drawing with few letters keeps its detail */
#define BLACK_SHARE 0.56F
enum {
    /* A mark must be this dark, of 255. Light pencil has about 50, and print that shows through from the back
     * about 15. */
    LEAST_MARK = 26,
    NOISE_DEVIATIONS = 5,
    MARK_REACH = 2, /* pixels, in which the darkest one is looked for */
    LEAST_PAGE_LETTERS = 150,
};
#define LEAST_PAPER_SHARE 0.7

static still_picture *grey_of(const still_picture *photograph, still_error *error)
{
    return picture_scale(photograph, 0, PAGE_SOURCE_SHAPE, 0, error);
}

/* The level that this share of the pixels do not pass. */
static int quantile(const still_picture *p, double share)
{
    size_t counts[UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < picture_size(p); i++)
        counts[p->levels[i]]++;
    int level = 0;
    for (size_t below = counts[0]; (double)below < share * (double)picture_size(p);)
        below += counts[++level];
    return level;
}

/* Most of a page is paper, so its quantiles there give the paper's level and the noise's deviation. */
static still_picture *marks_of(const still_picture *ink, int reach, still_error *error)
{
    const int paper = quantile(ink, 0.4);
    const int deviation = quantile(ink, 0.7) - paper;
    const int least = paper + clamp_int(NOISE_DEVIATIONS * deviation, LEAST_MARK, 3 * LEAST_MARK);
    still_picture *marks = picture_copy(ink, error);
    if (!marks || !picture_spread(marks, reach, true, error)) {
        still_picture_destroy(marks);
        return NULL;
    }
    marks->bits = 1;
    for (size_t i = 0; i < picture_size(ink); i++) {
        const int darkest = marks->levels[i];
        const bool is_black =
            darkest >= least && (float)(ink->levels[i] - paper) > BLACK_SHARE * (float)(darkest - paper);
        marks->levels[i] = !is_black;
    }
    return marks;
}

static double distance(point a, point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static still_picture *cut_out(const still_picture *ink, const quadrilateral *sheet, still_error *error)
{
    const point *p = sheet->corners;
    const double width = (distance(p[0], p[1]) + distance(p[3], p[2])) / 2;
    const double height = (distance(p[0], p[3]) + distance(p[1], p[2])) / 2;
    return picture_warp(ink, sheet, max_int((int)width, 1), max_int((int)height, 1), 0, error);
}

static still_picture *ink_on_sheet(const still_picture *photograph, still_error *error)
{
    still_picture *grey = grey_of(photograph, error);
    still_picture *lighting = grey ? lighting_of(grey, error) : NULL;
    still_picture *ink = lighting ? ink_of(grey, lighting, error) : NULL;
    quadrilateral sheet;
    if (ink && outline_find(lighting, ink, &sheet)) {
        still_picture *whole = ink;
        ink = cut_out(whole, &sheet, error);
        still_picture_destroy(whole);
    }
    still_picture_destroy(grey);
    still_picture_destroy(lighting);
    return ink;
}

/* The page grows as it is turned, so that no corner is cut off. */
static still_picture *turned_and_scaled(const still_picture *ink, double radians, const letter_sizes *letters,
                                        still_error *error)
{
    static const point signs[4] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    const double sine = sin(radians), cosine = cos(radians);
    const double width = ink->width * cosine + ink->height * fabs(sine);
    const double height = ink->height * cosine + ink->width * fabs(sine);
    const double side = fmax(width, height);
    double scale = LEAST_SIDE / side;
    if (letters->count)
        scale =
            fmax(scale, fmax(LETTER_PIXELS / letters->small_height, STROKE_PIXELS / letters->stroke_width));
    scale = fmin(fmin(scale, 2), PAGE_MOST_SIDE / side);
    quadrilateral q;
    for (int i = 0; i < 4; i++) {
        const point p = {signs[i].x * width / 2, signs[i].y * height / 2};
        q.corners[i] = (point){ink->width / 2.0 + p.x * cosine - p.y * sine,
                               ink->height / 2.0 + p.x * sine + p.y * cosine};
    }
    return picture_warp(ink, &q, max_int((int)(width * scale), 1), max_int((int)(height * scale), 1), 0,
                        error);
}

/* The marks at the photograph's own size serve only to measure by. */
static still_picture *rough_marks_of(const still_picture *ink, still_error *error)
{
    return marks_of(ink, max_int(max_int(ink->width, ink->height) / 800, MARK_REACH), error);
}

still_picture *still_page_of(const still_picture *photograph, still_error *error)
{
    still_picture *ink = ink_on_sheet(photograph, error);
    still_picture *rough = ink ? rough_marks_of(ink, error) : NULL;
    letter_sizes letters;
    still_picture *upright = rough && writing_measure(rough, &letters, error)
                                 ? turned_and_scaled(ink, writing_tilt_radians(rough), &letters, error)
                                 : NULL;
    still_picture *page = upright ? marks_of(upright, MARK_REACH, error) : NULL;
    still_picture_destroy(ink);
    still_picture_destroy(rough);
    still_picture_destroy(upright);
    return page;
}

bool picture_looks_like_page(const still_picture *photograph)
{
    still_picture *ink = ink_on_sheet(photograph, NULL);
    const bool is_paper = ink && quantile(ink, LEAST_PAPER_SHARE) < LEAST_MARK / 2;
    still_picture *marks = is_paper ? rough_marks_of(ink, NULL) : NULL;
    letter_sizes letters;
    const bool has_letters =
        marks && writing_measure(marks, &letters, NULL) && letters.count >= LEAST_PAGE_LETTERS;
    still_picture_destroy(ink);
    still_picture_destroy(marks);
    return has_letters;
}
