#include "rx/sstv/canvas.h"

#include <stdlib.h>

#include "codec/denoise.h"
#include "rx/sstv/levels.h"

enum { NEARBY = 3 };
#define DEAD_DB (-2.0F) /* of SNR, below which a line is better guessed than read */
#define SQUELCHED 1e-3F /* of the usual power; a fade leaves the noise, and so is not as deep */

canvas *canvas_create(const sstv_mode *mode)
{
    canvas *c = calloc(1, sizeof *c);
    if (!c)
        return NULL;
    c->mode = mode;
    c->studio = mode->usually_studio;
    c->picture = still_picture_create((still_shape){.width = mode->width,
                                                    .height = mode->height,
                                                    .channels = mode->colours == SSTV_GREY ? 1 : 3,
                                                    .bits = 8},
                                      NULL);
    const size_t size = (size_t)mode->width * (size_t)mode->height;
    if (!c->picture || !(c->planes[0] = calloc(3 * size, sizeof(float)))) {
        canvas_destroy(c);
        return NULL;
    }
    c->planes[1] = c->planes[0] + size;
    c->planes[2] = c->planes[1] + size;
    for (size_t i = 0; i < 2 * size; i++)
        c->planes[1][i] = 128;
    return c;
}

/* How many rows of the picture share one of a plane's. */
static int rows_sharing(const sstv_mode *m, int plane)
{
    return plane && m->colours == SSTV_CHROMA &&
                   (m->rows_a_line == 2 || sstv_part_with(m, SCAN_EITHER_CHROMA))
               ? 2
               : 1;
}

static float snr_near(const track *k, int line)
{
    float values[2 * NEARBY + 1];
    int count = 0;
    for (int i = max_int(line - NEARBY, 0); i <= line + NEARBY && i < k->count; i++)
        values[count++] = k->marks[i].snr_db;
    return fminf(median(values, count), k->marks[line].snr_db + 4);
}

/* Programs differ on which mark goes with which chroma, but all start with the red. So with a header the
 * marks only tell when a line has been lost. */
static bool has_blue(const canvas *c, const track *k, int line)
{
    float here = 0, at_start = 0;
    for (int i = max_int(line - 2 * NEARBY, 0); i <= line + 2 * NEARBY && i < k->count; i++)
        here += (i % 2 ? 1.0F : -1.0F) * c->either[i];
    bool jumped = false;
    for (int i = 0; i < k->count && (i <= line || i < 4 * NEARBY); i++) {
        jumped |= k->marks[i].jumped && i <= line && i > 1;
        at_start += jumped ? 0 : (i % 2 ? 1.0F : -1.0F) * c->either[i];
    }
    const bool flipped =
        k->start.headed ? jumped && (here < 0) != (at_start < 0) : (jumped ? here : at_start) < 0;
    return line % 2 != flipped;
}

static void read_line(canvas *c, const iq_buffer *t, const track *k, int line)
{
    const sstv_mode *m = c->mode;
    scan_line(t, m, &k->marks[line], snr_near(k, line), &c->scan);
    for (const sstv_part *p = m->parts; p < m->parts + SSTV_MOST_PARTS && p->ms > 0; p++) {
        if (p->content == TONE_EITHER) {
            scan_levels(&c->scan, sstv_ms_before(m, p) + 0.5, p->ms - 1, 1, &c->either[line]);
            c->either[line] = isnan(c->either[line]) ? 0 : c->either[line] - 128;
        }
        if (!sstv_is_scan(p))
            continue;
        const int plane = p->content <= SCAN_BLUE            ? p->content - SCAN_RED
                          : p->content <= SCAN_NEXT_LUMA     ? 0
                          : p->content == SCAN_EITHER_CHROMA ? 1 + has_blue(c, k, line)
                                                             : p->content - SCAN_RED_CHROMA + 1;
        const int row = (line * m->rows_a_line + (p->content == SCAN_NEXT_LUMA)) / rows_sharing(m, plane);
        float *levels = c->planes[plane] + row * m->width;
        scan_levels(&c->scan, sstv_ms_before(m, p), p->ms - c->short_ms, m->width, levels);
        /* The outermost pixels are smeared by whatever lies beside the scan. */
        const int smeared = (int)(0.25 * m->width / p->ms + (snr_near(k, line) < 20) * 0.5);
        for (int i = 0; i < smeared; i++) {
            levels[i] = levels[smeared];
            levels[m->width - 1 - i] = levels[m->width - 1 - smeared];
        }
    }
}

/* Makes a row of the picture from `row` of the planes, which hold `rows` in all. */
static void compose(canvas *c, int row, int rows, int to_row)
{
    const sstv_mode *m = c->mode;
    const float *upper[3], *lower[3];
    float shares[3];
    for (int p = 0; p < 3; p++) {
        const int sharing = rows_sharing(m, p);
        const float first = sharing == 1 ? 0
                            : m->rows_a_line == 2
                                ? 0.5F
                                : (float)((p == 2) != c->blue_first); /* the row that its first stands for */
        const int last = max_int((rows - 1 - (int)first) / sharing, 0);
        const float at = clampf(((float)row - first) / (float)sharing, 0, (float)last);
        upper[p] = c->planes[p] + (int)at * m->width;
        lower[p] = c->planes[p] + min_int((int)at + 1, last) * m->width;
        shares[p] = at - floorf(at);
    }
    for (int x = 0; x < m->width; x++) {
        float v[3];
        for (int p = 0; p < 3; p++)
            v[p] = upper[p][x] + shares[p] * (lower[p][x] - upper[p][x]);
        for (int p = 0; c->studio && p < 3; p++)
            v[p] = p ? 128 + (v[p] - 128) * 255 / STUDIO_CHROMA_SPAN
                     : (v[p] - STUDIO_BLACK) * 255 / (STUDIO_WHITE - STUDIO_BLACK);
        uint8_t *out = picture_at(c->picture, x, to_row);
        if (m->colours == SSTV_CHROMA)
            chroma_to_rgb(v[0], v[2] - 128, v[1] - 128, out);
        for (int p = 0; m->colours != SSTV_CHROMA && p < c->picture->channels; p++)
            out[p] = nearest_level(v[p], 255);
    }
}

/* Fills each muted pixel within those rows from the nearest above and below it that were heard. Returns how
 * many. */
static int conceal_muted(float *plane, int width, int from, int to)
{
    int count = 0;
    for (int row = from; row < to; row++)
        for (float *at = plane + row * width; at < plane + (row + 1) * width; at++) {
            if (!isnan(*at))
                continue;
            int down = 1;
            while (row + down < to && isnan(at[down * width]))
                down++;
            const float above = row ? at[-width] : NAN, below = row + down < to ? at[down * width] : NAN;
            const float between = above + (below - above) / (float)(down + 1);
            *at = !isnan(between) ? between : !isnan(above) ? above : !isnan(below) ? below : 128;
            count += row > 0 && row + 1 < to; /* The silence around a picture reaches into its ends. */
        }
    return count;
}

void canvas_paint(canvas *c, const iq_buffer *t, track *k)
{
    const int rows = k->count * c->mode->rows_a_line;
    line_mark *mark = &k->marks[k->count - 1];
    scan_judge(t, c->mode, mark);
    c->usual_power += mark->heard ? (mark->power - c->usual_power) / (float)min_int(k->heard, 16) : 0;
    if (mark->least_power > SQUELCHED * c->usual_power)
        read_line(c, t, k, k->count - 1);
    for (int p = 0; p < c->picture->channels; p++) {
        const int end = (rows - 1) / rows_sharing(c->mode, p) + 1;
        conceal_muted(c->planes[p], c->mode->width, max_int(end - 3, 0), end);
    }
    for (int row = max_int(rows - 3, 0); row < rows; row++)
        compose(c, row, rows, row);
}

/* Whether the scans end early: then their last stretch is black where the one before it is not. */
static bool scans_are_short(canvas *c, const iq_buffer *t, const track *k)
{
    const sstv_mode *m = c->mode;
    const sstv_part *p = sstv_part_with(m, SCAN_GREEN);
    float before = 0, last = 0;
    for (int line = 0; line < k->count; line += 4) {
        float levels[8];
        scan_line(t, m, &k->marks[line], snr_near(k, line), &c->scan);
        scan_levels(&c->scan, sstv_ms_before(m, p + 1) - 2 * m->short_ms, 2 * m->short_ms, COUNT(levels),
                    levels);
        if (isnan(levels[1] + levels[2] + levels[5] + levels[6]))
            continue;
        before += levels[1] + levels[2];
        last += levels[5] + levels[6];
    }
    return before > 4.0F * (float)k->count && last < before / 3;
}

/* Finds the lines with no signal, with a gap in it, or with samples missing. Returns how many. */
static int find_dead(canvas *c, const track *k)
{
    float steadiness[SSTV_MOST_LINES] = {0};
    for (int line = 0; line < k->count; line++)
        steadiness[line] = k->marks[line].steady_db;
    const float torn_db = fminf(median(steadiness, k->count) - 12, 6);
    int count = 0;
    c->quiet = torn_db > 0;
    for (int line = 0; line < k->count; line++) {
        const line_mark *mark = &k->marks[line];
        const bool silent = mark->heard ? mark->snr_db < DEAD_DB - 2
                                        : snr_near(k, line) < DEAD_DB && mark->snr_db < DEAD_DB + 4;
        c->dead[line] = silent || mark->least_power < SQUELCHED * c->usual_power ||
                        (c->quiet && mark->steady_db < torn_db) ||
                        (line > 2 * NEARBY && line + 1 < k->count && mark[1].jumped);
        count += c->dead[line];
        /* It is not known where in the line a retune fell. That line did arrive, so it is not counted. */
        c->dead[line] |=
            (line + 1 < k->count && mark[1].retuned) || (mark->retuned && sync_place(c->mode) > 0);
    }
    return count;
}

/* Blends the nearest rows that had a signal. */
static void conceal(const canvas *c, const track *k, int plane, int rows)
{
    const int width = c->mode->width, sharing = rows_sharing(c->mode, plane), per_line = c->mode->rows_a_line;
    for (int row = 0, above = -1; row < rows; row++) {
        int below = row;
        while (below < rows && (c->dead[below * sharing / per_line] ||
                                c->dead[min_int((below * sharing + sharing - 1) / per_line, k->count - 1)]))
            below++;
        above = below == row ? row : above;
        if (below == row || (above < 0 && below == rows))
            continue;
        const float *from = c->planes[plane] + (above < 0 ? below : above) * width,
                    *to = c->planes[plane] + (below == rows ? above : below) * width;
        const int reach =
            1 + min_int(row - above, below - row); /* or their noise would be drawn out into streaks */
        for (int x = 0; x < width; x++) {
            float sum = 0;
            for (int i = -reach; i <= reach; i++) {
                const int at = clamp_int(x + i, 0, width - 1);
                sum += from[at] + (to[at] - from[at]) * (float)(row - above) / (float)(below - above);
            }
            c->planes[plane][row * width + x] = sum / (float)(2 * reach + 1);
        }
    }
}

/* A reflection that keeps the noise as it is and gathers what red, green and blue share in the first plane.
 * It is its own inverse. */
static void reflect_colours(const canvas *c, int count)
{
    const float first = 1 - sqrtf(3), norm = 2 / (first * first + 2);
    for (int i = 0; i < count; i++) {
        const float along = norm * (first * c->planes[0][i] + c->planes[1][i] + c->planes[2][i]);
        for (int p = 0; p < 3; p++)
            c->planes[p][i] -= along * (p ? 1 : first);
    }
}

static void clean(const canvas *c, const track *k)
{
    const sstv_mode *m = c->mode;
    const int rows = k->count * m->rows_a_line;
    const double pixels_a_ms =
        m->width / sstv_part_with(m, m->colours == SSTV_RGB ? SCAN_RED : SCAN_LUMA)->ms;
    if (m->colours == SSTV_RGB)
        reflect_colours(c, rows * m->width);
    for (int p = 0; p < c->picture->channels; p++) {
        const int sharing = rows_sharing(m, p);
        float most_noise[2 * SSTV_MOST_LINES];
        for (int row = 0; row < rows / sharing; row++)
            most_noise[row] = (float)(400 * pixels_a_ms /
                                      db_to_amplitude(1.2 * snr_near(k, row * sharing / m->rows_a_line)));
        if (c->quiet)
            conceal(c, k, p, rows / sharing); /* first too, so that their noise does not spread */
        denoise(c->planes[p], m->width, rows / sharing, most_noise);
        conceal(c, k, p, rows / sharing);
    }
    if (m->colours == SSTV_RGB)
        reflect_colours(c, rows * m->width);
}

static bool has_studio_levels(const canvas *c, const iq_buffer *t, const track *k)
{
    if (c->mode->colours == SSTV_RGB)
        return false;
    sstv_levels levels = trailer_levels(t, k);
    if (!levels)
        levels = levels_shown(c->planes[0], c->mode->width, k->count * c->mode->rows_a_line, c->dead,
                              c->mode->rows_a_line);
    return levels ? levels == LEVELS_STUDIO : c->mode->usually_studio;
}

int canvas_finish(canvas *c, const iq_buffer *t, track *k, int top_line)
{
    const int rows = k->count * c->mode->rows_a_line;

    for (int line = 0; line < k->count; line++)
        scan_judge(t, c->mode, &k->marks[line]);
    const int dead = find_dead(c, k);
    c->short_ms = c->mode->short_ms > 0 && scans_are_short(c, t, k) ? c->mode->short_ms : 0;
    for (int line = 0; line < k->count; line++)
        read_line(c, t, k, line);
    int muted = 0;
    for (int p = 0; p < c->picture->channels; p++) {
        const int sharing = rows_sharing(c->mode, p);
        const int count = conceal_muted(c->planes[p], c->mode->width, 0, (rows + sharing - 1) / sharing);
        muted = p && muted ? muted : count; /* Where there is brightness, that stands for the picture. */
    }
    c->blue_first = has_blue(c, k, 0);
    clean(c, k);
    c->studio = has_studio_levels(c, t, k);
    memset(c->picture->levels, 0, picture_size(c->picture));
    for (int row = 0; row < rows; row++)
        compose(c, row, rows, top_line * c->mode->rows_a_line + row);
    return min_int(dead * c->mode->rows_a_line * c->mode->width + muted, rows * c->mode->width);
}

void canvas_destroy(canvas *c)
{
    if (!c)
        return;
    still_picture_destroy(c->picture);
    free(c->planes[0]);
    free(c);
}
