#include "tx/schedule.h"

#include "codec/seed.h"

enum { SHORT_ROUNDS = 4, SHORT_ROUND_SHARE = 3 };

static int bursts_in_round(const waveform *w, const item *it, int round)
{
    const int good = pace_bursts_needed(w, load_of(it), PATH_GOOD);
    if (round == 0)
        return good;
    if (round <= SHORT_ROUNDS)
        return max_int((good + SHORT_ROUND_SHARE - 1) / SHORT_ROUND_SHARE,
                       w->pace.paths[PATH_POOR].least_bursts);
    return max_int(good, w->pace.paths[PATH_WORST].least_bursts);
}

uint32_t schedule_random_start(const waveform *w, int bursts)
{
    const uint64_t verses = (w->indices - (uint32_t)bursts) / w->verse + 1;
    return (uint32_t)(unrepeatable_seed() % verses) * w->verse;
}

void schedule_parts(const item *items, int count, const waveform *w, int bursts, buffer *parts)
{
    const int version = format_for(w->first_version, items, count);
    uint32_t first = format_of(version)->has_verses ? schedule_random_start(w, bursts) : 0;
    if (count == 1) {
        const burst_part whole = part_of_item(items, version, w, first, bursts);
        buffer_add(parts, &whole, sizeof whole);
        return;
    }
    int sent[STILL_MOST_ITEMS] = {0};
    for (int turn = 0; bursts > 0; turn++) {
        const int i = turn % count;
        const int length = min_int(bursts_in_round(w, &items[i], turn / count), bursts);
        burst_part next = part_of_item(&items[i], version, w, first, length);
        const bool is_dense = sent[i] < burst_dense_count(w, items[i].payload.size);
        next.header.density = is_dense ? DENSITY_16QAM : DENSITY_QPSK;
        buffer_add(parts, &next, sizeof next);
        sent[i] += length;
        first += (uint32_t)length;
        bursts -= length;
    }
}
