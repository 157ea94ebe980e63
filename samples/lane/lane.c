/* A lane follower: reads video from a camera that looks down at the road ahead, and prints a CSV row for each
 * field, with the on-time of each motor.
 *
 *     cc -o lane lane.c $(pkg-config --cflags --libs stillphone)
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <stillphone.h>

enum {
    WIDTH = 128,
    MIDDLE = 64,
    FIRST_COLUMN = 10,
    LAST_COLUMN = 118,
    SHORTEST_RUN = 5,
    FAR_LINE = 82,
    NEAR_LINE = 121,
    FIRST_LINE = 17,     /* of the original window */
    WHITE = 7,           /* 3 bits */
    LEAST_CONTRAST = 10, /* of 255; with less, the line shows only road and noise */
};

static int by_level(const void *a, const void *b)
{
    return *(const uint8_t *)a - *(const uint8_t *)b;
}

/* Spreads the 3 bits from the road's level to the paint's, as this very line has them, so that dim or
 * flickering light does not matter. */
static void digitize(const uint8_t *line, int *pixels)
{
    enum { COUNT = LAST_COLUMN - FIRST_COLUMN + 1 };
    uint8_t sorted[COUNT];
    memcpy(sorted, line + FIRST_COLUMN, COUNT);
    qsort(sorted, COUNT, 1, by_level);
    const int road = sorted[COUNT / 2], noise = sorted[COUNT * 2 / 3] - sorted[COUNT / 3],
              contrast = sorted[COUNT - 3] - road;
    for (int x = 0; x < WIDTH; x++) {
        const int level =
            contrast < LEAST_CONTRAST || contrast < 4 * noise ? 0 : (line[x] - road) * (WHITE + 1) / contrast;
        pixels[x] = level < 0 ? 0 : level > WHITE ? WHITE : level;
    }
}

/* Of the markings on each side, the one nearest the middle counts. */
static double find_centre(const still_picture *field, int scan_line, double before)
{
    int pixels[WIDTH];
    digitize(field->levels + (scan_line - FIRST_LINE) * WIDTH, pixels);
    double left = 0, right = 0;
    for (int x = FIRST_COLUMN, run = 0; x <= LAST_COLUMN + 1; x++) {
        if (x <= LAST_COLUMN && pixels[x] > WHITE / 2) {
            run++;
            continue;
        }
        const double place = x - (run + 1) / 2.0;
        if (run >= SHORTEST_RUN && place < MIDDLE)
            left = place;
        else if (run >= SHORTEST_RUN && right == 0)
            right = place;
        run = 0;
    }
    return left > 0 && right > 0 ? (left + right) / 2
           : left > 0            ? left + MIDDLE
           : right > 0           ? right - MIDDLE
                                 : before;
}

static bool follow(still_source *camera, double base_ms, double gain, still_error *error)
{
    double far = MIDDLE, near = MIDDLE;
    const still_picture *field;
    for (long number = 0; still_source_next(camera, &field, error); number++) {
        if (!field)
            return true;
        far = find_centre(field, FAR_LINE, far);
        near = find_centre(field, NEAR_LINE, near);
        const double off = far - near; /* above 0 the lane bends right, and the left motor is the outer one */
        if (!number)
            puts("field,seconds,far_centre,near_centre,error,left_ms,right_ms");
        printf("%ld,%.3f,%.1f,%.1f,%.1f,%.2f,%.2f\n", number, still_source_seconds(camera), far, near, off,
               base_ms + (off > 0 ? gain * off : 0), base_ms - (off < 0 ? gain * off : 0));
        if (fflush(stdout) != 0) {
            snprintf(error->text, sizeof error->text, "standard output cannot be written");
            break;
        }
    }
    return false;
}

int main(int argc, char **argv)
{
    still_source_options options = {
        .shape = {.width = WIDTH, .height = WIDTH, .channels = 1, .bits = 8, .fit = STILL_FIT_STRETCH},
        .window = STILL_WINDOW_ORIGINAL};
    double base_ms = 10, gain = 0.2;
    const char *path = NULL;
    bool understood = true;
    for (int i = 1; i < argc && understood; i++) {
        double *value = strcmp(argv[i], "--base") == 0   ? &base_ms
                        : strcmp(argv[i], "--gain") == 0 ? &gain
                        : strcmp(argv[i], "--rate") == 0 ? &options.rate_hz
                                                         : NULL;
        char *end = "?";
        if (value && ++i < argc)
            *value = strtod(argv[i], &end);
        understood = value ? !*end && end != argv[i] && *value >= 0 && *value < 1e9
                           : !path && strncmp(argv[i], "--", 2) != 0;
        path = value ? path : argv[i];
    }
    if (!understood || !path) {
        fputs("Usage: lane VIDEO|- [--rate HZ] [--base MS] [--gain MS_A_PIXEL]\n", stderr);
        return 2;
    }
    still_error error;
    still_source *camera = still_source_open(path, &options, &error);
    const bool done = camera && follow(camera, base_ms, gain, &error);
    if (!done)
        fprintf(stderr, "lane: %s\n", error.text);
    still_source_close(camera);
    return !done;
}
