#include "line/spoken/finder.h"

#define MOST_CHANGE 2.0F
#define CHANGE_SCALE 3.0F

static finder_trace trace_of(const features *hop, const features *before)
{
    float level = 0, change = 0;
    for (int band = 0; band < FEATURE_BANDS; band++) {
        level += hop->levels[band];
        change += min_float(fabsf(hop->levels[band] - before->levels[band]), MOST_CHANGE);
    }
    return (finder_trace){
        .level = level / FEATURE_BANDS,
        .change = CHANGE_SCALE * change / FEATURE_BANDS,
        .pitch = hop->pitch,
        .voicing = hop->voicing,
    };
}

static float score_of(spoken_finder *f)
{
    float loudest = -INFINITY;
    for (int i = 0; i < FINDER_HOPS; i++)
        loudest = max_float(loudest, f->traces[i].level);
    float inputs[4 * FINDER_HOPS], *next = inputs;
    for (const finder_trace *t = f->traces; t < f->traces + FINDER_HOPS; t++) {
        *next++ = max_float(t->level - loudest, FEATURE_LOWEST_LEVEL);
        *next++ = t->change;
        *next++ = t->pitch;
        *next++ = t->voicing;
    }
    return *network_run(f->network, inputs);
}

bool spoken_finder_take(spoken_finder *f, const features *hop, spoken_sighting *seen)
{
    memmove(f->traces, f->traces + 1, sizeof f->traces - sizeof *f->traces);
    f->traces[FINDER_HOPS - 1] = trace_of(hop, &f->latest);
    f->latest = *hop;
    memmove(f->scores, f->scores + 1, sizeof f->scores - sizeof *f->scores);
    f->scores[COUNT(f->scores) - 1] = score_of(f);

    const float *middle = f->scores + FINDER_PEAK_HOPS;
    for (int away = 1; away <= FINDER_PEAK_HOPS; away++)
        if (!(*middle > middle[-away] && *middle >= middle[away]))
            return false;
    *seen = (spoken_sighting){.samples_ago = FINDER_LAG - FINDER_HOP * peak_offset(middle), .score = *middle};
    return true;
}
