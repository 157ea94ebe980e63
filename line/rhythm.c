#include "line/rhythm.h"

#define PERIOD_SHARE 0.25F /* by which a period moves the means */
#define RANGE_DB 25.0F     /* All that is further below the loudest is taken as one rest. */
#define FALL_DB_A_HOP 0.02F
/* Through Codec 2 the pattern leaves about a fifth of the variance, and of speech it leaves all. */
#define MOST_ERROR_SHARE 0.45F
#define LEAST_DEPTH_DB 8.0F
#define LEAST_REST_SHARE 0.06F
#define MOST_REST_SHARE 0.42F

rhythm rhythm_start(double period_s)
{
    return (rhythm){.hops = (int)lround(period_s * NARROWBAND_HZ / RHYTHM_HOP), .loudest_db = -INFINITY};
}

static void take_level(rhythm *r, float absolute_db)
{
    r->loudest_db = max_float(r->loudest_db - FALL_DB_A_HOP, absolute_db);
    const float db = max_float(absolute_db - r->loudest_db, -RANGE_DB);
    const float hop_share = PERIOD_SHARE / (float)r->hops;
    const float error = db - r->pattern_db[r->place], deviation = db - r->mean_db;
    r->pattern_db[r->place] += PERIOD_SHARE * error;
    r->mean_db += hop_share * deviation;
    r->error_variance += hop_share * (error * error - r->error_variance);
    r->variance += hop_share * (deviation * deviation - r->variance);
}

static bool is_there(const rhythm *r)
{
    float lowest = INFINITY, highest = -INFINITY;
    for (int i = 0; i < r->hops; i++) {
        lowest = min_float(lowest, r->pattern_db[i]);
        highest = max_float(highest, r->pattern_db[i]);
    }
    const float middle = (lowest + highest) / 2;
    int resting = 0, rests = 0;
    for (int i = 0; i < r->hops; i++) {
        resting += r->pattern_db[i] < middle;
        rests += r->pattern_db[i] < middle && r->pattern_db[(i + 1) % r->hops] >= middle;
    }
    const float rest_share = (float)resting / (float)r->hops;
    return r->error_variance < MOST_ERROR_SHARE * r->variance && highest - lowest > LEAST_DEPTH_DB &&
           rests == 1 && rest_share > LEAST_REST_SHARE && rest_share < MOST_REST_SHARE;
}

bool rhythm_hear(rhythm *r, const burst_input *sound)
{
    bool is_heard = false;
    for (int i = 0; i < sound->count; i++) {
        r->energy += sound->narrow[i] * sound->narrow[i];
        if (++r->samples < RHYTHM_HOP)
            continue;
        take_level(r, (float)power_to_db(r->energy));
        r->energy = 0;
        r->samples = 0;
        r->place = (r->place + 1) % r->hops;
        is_heard |= r->place == 0 && is_there(r);
    }
    return is_heard;
}
