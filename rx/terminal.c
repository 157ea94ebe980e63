#include "rx/terminal.h"

#include <math.h>

#include "codec/pixels.h"

/* `layer` is 38 for the ink and 48 for the paper. */
static void set_colour(const uint8_t *rgb, int layer, terminal_kind kind, buffer *out)
{
    if (kind == TERMINAL_TRUE_COLOUR) {
        buffer_printf(out, "\033[%d;2;%d;%d;%dm", layer, rgb[0], rgb[1], rgb[2]);
        return;
    }
    int cube = 0; /* xterm: 6x6x6 colours from 16, with levels 0, 95, 135 ... 255, and 24 greys from 232 */
    for (int c = 0; c < 3; c++)
        cube = 6 * cube + (rgb[c] < 48 ? 0 : max_int((rgb[c] - 35) / 40, 1));
    const bool grey = rgb[0] == rgb[1] && rgb[1] == rgb[2];
    buffer_printf(out, "\033[%d;5;%dm", layer, grey ? 232 + rgb[0] * 24 / 256 : 16 + cube);
}

int terminal_draw(const still_picture *picture, int columns, int rows, terminal_kind kind, buffer *out)
{
    const double scale = fmin(1, fmin((double)columns / picture->width, 2.0 * rows / picture->height));
    const int lines = max_int((int)(picture->height * scale / 2), 1);
    const still_shape shape = {.width = max_int((int)(picture->width * scale), 1),
                               .height = 2 * lines,
                               .channels = 3,
                               .bits = 8,
                               .fit = STILL_FIT_STRETCH};
    still_picture *small = picture_scale(picture, 0, shape, 0, NULL);
    if (!small)
        return 0;
    for (int line = 0; line < lines; line++) {
        for (int x = 0; x < small->width; x++) {
            const uint8_t *upper = picture_at(small, x, 2 * line),
                          *lower = picture_at(small, x, 2 * line + 1);
            if (kind == TERMINAL_ASCII) {
                buffer_add(out, &" .:-=+*#%@"[(upper[1] + lower[1]) * 10 / 512], 1);
                continue;
            }
            set_colour(upper, 38, kind, out);
            set_colour(lower, 48, kind, out);
            buffer_printf(out, "\xe2\x96\x80"); /* the upper half block */
        }
        buffer_printf(out, "\033[0m\033[K\n");
    }
    still_picture_destroy(small);
    return lines;
}
