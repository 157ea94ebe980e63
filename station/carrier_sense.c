#include "station/carrier_sense.h"

#include <stdlib.h>

#define LOOK_SECONDS 0.1
#define CLEAR_SECONDS 0.7 /* longer than a pause between words, and short enough for an ACK to be in time */
#define FROM_HZ 400
#define TO_HZ 2500
#define SILENT_DB (-65.0)
#define OVER_FLOOR_DB 10.0
#define FLOOR_RISE_DB_A_SECOND                                                                               \
    0.2 /* so that an over of two minutes, behind a squelch, does not become the floor */
/* Each bin is a mean of seven windows, so noise passes this less than once in a million looks. */
#define PEAK_OVER_MEDIAN_DB 13.0

static int by_size(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

void carrier_sense_hear(carrier_sense *c, const line_meter *meter)
{
    const double since_s = meter->now - c->looked_at;
    if (since_s < LOOK_SECONDS || meter->now * meter->rate_hz < METER_RECENT)
        return;
    float power[METER_BINS];
    line_meter_spectrum(meter, power);
    const int first = 2 * METER_BINS * FROM_HZ / meter->rate_hz,
              count = 2 * METER_BINS * TO_HZ / meter->rate_hz - first;
    float *band = power + first, sum = 1e-12F;
    for (int i = 0; i < count; i++)
        sum += band[i];
    qsort(band, (size_t)count, sizeof *band, by_size);
    const double level_db = fmax(power_to_db(sum), SILENT_DB);
    const bool has_peak = power_to_db(band[count - 1]) > power_to_db(band[count / 2]) + PEAK_OVER_MEDIAN_DB;
    c->floor_db =
        c->looked_at > 0 ? fmin(level_db, c->floor_db + FLOOR_RISE_DB_A_SECOND * since_s) : level_db;
    if (level_db > c->floor_db + OVER_FLOOR_DB || (has_peak && level_db > SILENT_DB))
        c->busy_at = meter->now;
    c->looked_at = meter->now;
}

bool carrier_sense_is_clear(const carrier_sense *c)
{
    return c->looked_at - c->busy_at > CLEAR_SECONDS;
}
