#include "tx/schedule.h"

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

void schedule_parts(const item *items, int count, const waveform *w, uint32_t first, int bursts,
                    buffer *parts)
{
    if (count == 1) {
        const burst_part whole = part_of_item(items, VOICE_VERSION, w, first, bursts);
        buffer_add(parts, &whole, sizeof whole);
        return;
    }
    int sent[STILL_MOST_ITEMS] = {0};
    for (int turn = 0; bursts > 0; turn++) {
        const int i = turn % count;
        const int length = min_int(bursts_in_round(w, &items[i], turn / count), bursts);
        burst_part next = part_of_item(&items[i], VOICE_VERSION, w, first, length);
        const bool is_dense = sent[i] < burst_dense_count(w, items[i].payload.size);
        next.header.density = is_dense ? DENSITY_16QAM : DENSITY_QPSK;
        buffer_add(parts, &next, sizeof next);
        sent[i] += length;
        first += (uint32_t)length;
        bursts -= length;
    }
}
