/* A car on a winding road, for samples/lane to steer: writes what its camera sees as composite video, and
 * reads the motor times back. Usage: car LIGHT FLICKER. It prints its greatest distance from the lane's
 * middle, in pixels. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/random.h"
#include "rx/monitor.h"

enum { SIDE = 128, FIELDS = 700, LAG = 6 /* fields that are on their way */, HALF_LANE = 36 };
#define PIXELS_A_MS 0.2 /* that a wheel goes while its motor is on */
#define TRACK 20.0

static double middle_at(double along)
{
    return 90 * pow(sin(fmax(along - 150, 0) / 150), 2);
}

static void look(still_picture *view, const double place[3], double light, rng *r)
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int row = i / SIDE;
        const double right = i % SIDE - 64, ahead = 110 - row;
        const double across = place[0] + right * cos(place[2]) + ahead * sin(place[2]),
                     along = place[1] + ahead * cos(place[2]) - right * sin(place[2]);
        view->levels[i] = nearest_level(
            (float)(light * (fabs(fabs(across - middle_at(along)) - HALF_LANE) < 4 ? 220 : 70)) +
                1.5F * rng_normal(r),
            255);
    }
}

static bool read_motors(double *left, double *right)
{
    char line[200];
    while (fgets(line, sizeof line, stdin))
        if (*line != 'f' && strrchr(line, ',') != strchr(line, ',')) {
            *right = strtod(strrchr(line, ',') + 1, NULL);
            *strrchr(line, ',') = 0;
            *left = strtod(strrchr(line, ',') + 1, NULL);
            return true;
        }
    return false;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    still_picture *view = still_picture_create(
        (still_shape){.width = SIDE, .height = SIDE, .channels = 1, .bits = 8, .fit = STILL_FIT_DEFAULT},
        NULL);
    still_monitor *camera = still_monitor_create(STILL_ORIGINAL, 5e6, NULL);
    double place[3] = {0}, left = 0, right = 0, worst = 0; /* across, along, heading */
    rng r = {.state = 1};
    int field = 0;
    for (; field < FIELDS && (field < LAG || read_motors(&left, &right)); field++) {
        place[2] += (left - right) * PIXELS_A_MS / TRACK;
        place[0] += (left + right) / 2 * PIXELS_A_MS * sin(place[2]);
        place[1] += (left + right) / 2 * PIXELS_A_MS * cos(place[2]);
        worst = fmax(worst, fabs(place[0] - middle_at(place[1])));
        look(view, place, strtod(argv[1], NULL) * (1 + strtod(argv[2], NULL) * sin(2.1 * field)), &r);
        still_monitor_show(camera, view, STILL_FIT_STRETCH, NULL);
        size_t count;
        const int16_t *samples = still_monitor_field(camera, &count);
        fwrite(samples, sizeof *samples, count, stdout);
        fflush(stdout);
    }
    fclose(stdout);
    while (read_motors(&left, &right))
        continue;
    fprintf(stderr, "%.1f\n", worst);
    still_monitor_destroy(camera);
    still_picture_destroy(view);
    return field < FIELDS;
}
