#include "unit/measure/plot.h"

#include <math.h>

#include "host/output.h"

enum { WIDTH = 890, HEIGHT = 480, LEFT = 70, RIGHT = 690, TOP = 50, BOTTOM = 420 };

static double share(const plot_axis *a, double value)
{
    return clamp(a->logarithmic ? log(value / a->least) / log(a->most / a->least)
                                : (value - a->least) / (a->most - a->least),
                 0, 1);
}

static double across(const plot *p, double x)
{
    return LEFT + (RIGHT - LEFT) * share(&p->x, x);
}

static double down(const plot *p, double y)
{
    return BOTTOM - (BOTTOM - TOP) * share(&p->y, y);
}

static void draw_tick(plot *p, const plot_axis *a, double value)
{
    if (value < a->least - 1e-9 * fabs(a->least) || value > a->most + 1e-9 * fabs(a->most))
        return;
    const char *grid = p->dark ? "#27493a" : "#e2e2e2";
    if (a == &p->x)
        buffer_printf(&p->svg,
                      "<path d='M%.1f %dV%d' stroke='%s'/><text x='%.1f' y='%d' text-anchor='middle'>",
                      across(p, value), TOP, BOTTOM, grid, across(p, value), BOTTOM + 20);
    else
        buffer_printf(&p->svg, "<path d='M%d %.1fH%d' stroke='%s'/><text x='%d' y='%.1f' text-anchor='end'>",
                      LEFT, down(p, value), RIGHT, grid, LEFT - 8, down(p, value) + 4);
    if (a->logarithmic && value < 0.005)
        buffer_printf(&p->svg, "1e%.0f</text>\n", log10(value));
    else
        buffer_printf(&p->svg, "%g</text>\n", value + 0.0);
}

static void draw_ticks(plot *p, const plot_axis *a)
{
    if (a->logarithmic) {
        for (int power = (int)floor(log10(a->least)); power <= (int)ceil(log10(a->most)); power++)
            for (int digit = 1; digit <= (a->most / a->least > 2000 ? 1 : 5); digit = digit * digit + 1)
                draw_tick(p, a, digit * pow(10, power));
        return;
    }
    const double rough = (a->most - a->least) / 12, decade = pow(10, floor(log10(rough)));
    const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    for (long n = lround(floor(a->least / step)); (double)n * step <= a->most + step / 2; n++)
        draw_tick(p, a, (double)n * step);
}

void plot_begin(plot *p, const char *title)
{
    buffer_printf(
        &p->svg,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' width='%d' height='%d' "
        "font-family='sans-serif' font-size='13' fill='%s'>\n"
        "<rect width='100%%' height='100%%' fill='%s'/>\n<text x='%d' y='30' font-size='16'>%s</text>\n",
        WIDTH, HEIGHT, WIDTH, HEIGHT, p->dark ? "#b9d8c5" : "#222", p->dark ? "#0c1712" : "#fff", LEFT,
        title);
    draw_ticks(p, &p->x);
    draw_ticks(p, &p->y);
    buffer_printf(&p->svg,
                  "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n<text transform='translate(18 %d) "
                  "rotate(-90)' text-anchor='middle'>%s</text>\n",
                  (LEFT + RIGHT) / 2, BOTTOM + 44, p->x.label, (TOP + BOTTOM) / 2, p->y.label);
}

void plot_line(plot *p, const char *name, bool dashed)
{
    /* Okabe and Ito's colours and one of Tol's, which the colour-blind can tell apart. */
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#000000", "#882255"};
    const char *dashes = dashed ? "6 4" : "none";
    p->colour = p->dark ? "#6dff9e" : dashed ? "#777777" : colours[p->series % COUNT(colours)];
    const int y = TOP + 10 + 22 * p->series++;
    if (name)
        buffer_printf(&p->svg,
                      "<path d='M%d %dh24' stroke='%s' stroke-width='2' stroke-dasharray='%s'/><text x='%d' "
                      "y='%d'>%s</text>\n",
                      RIGHT + 14, y, p->colour, dashes, RIGHT + 44, y + 4, name);
    buffer_printf(
        &p->svg,
        "<path fill='none' stroke='%s' stroke-width='1.6' stroke-linejoin='round' stroke-dasharray='%s' d='",
        p->colour, dashes);
    p->pen_down = false;
}

void plot_point(plot *p, double x, double y)
{
    const bool inside = y >= p->y.least && y <= p->y.most;
    if (inside)
        buffer_printf(&p->svg, "%c%.1f %.1f", p->pen_down ? 'L' : 'M', across(p, x), down(p, y));
    p->pen_down = inside;
}

void plot_line_end(plot *p)
{
    buffer_printf(&p->svg, "'/>\n");
}

void plot_mark(plot *p, double x, double y, double low, double high)
{
    if (high > low)
        buffer_printf(&p->svg, "<path d='M%.1f %.1fV%.1fm-3 0h6' stroke='%s' opacity='0.6' fill='none'/>",
                      across(p, x), down(p, low), down(p, high), p->colour);
    if (!isnan(y))
        buffer_printf(&p->svg, "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'/>\n", across(p, x), down(p, y),
                      p->colour);
}

bool plot_save(plot *p, const char *path, still_error *error)
{
    buffer_printf(&p->svg, "</svg>\n");
    const bool saved = save_buffer(path, &p->svg, error);
    buffer_free(&p->svg);
    return saved;
}
