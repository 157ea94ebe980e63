#include "tx/schedule.h"

#include "line/bursts.h"

enum { SHORT_ROUNDS = 4, SHORT_ROUND_SHARE = 3 };

static int bursts_in_round(burst_kind kind, const item *it, int round)
{
    const int good = pace_bursts_needed(kind, load_of(it), PATH_GOOD);
    if (round == 0)
        return good;
    if (round <= SHORT_ROUNDS)
        return max_int((good + SHORT_ROUND_SHARE - 1) / SHORT_ROUND_SHARE,
                       pace_least_bursts(kind, PATH_POOR));
    return max_int(good, pace_least_bursts(kind, PATH_WORST));
}

void schedule_parts(const item *items, int count, burst_kind kind, uint32_t first, int bursts, buffer *parts)
{
    if (count == 1) {
        const burst_part whole = part_of_item(items, VOICE_VERSION, kind, first, bursts);
        buffer_add(parts, &whole, sizeof whole);
        return;
    }
    int sent[STILL_MOST_ITEMS] = {0};
    for (int turn = 0; bursts > 0; turn++) {
        const int i = turn % count;
        const int length = min_int(bursts_in_round(kind, &items[i], turn / count), bursts);
        burst_part next = part_of_item(&items[i], VOICE_VERSION, kind, first, length);
        const bool is_dense = sent[i] < burst_dense_count(kind, items[i].payload.size);
        next.header.density = is_dense ? DENSITY_16QAM : DENSITY_QPSK;
        buffer_add(parts, &next, sizeof next);
        sent[i] += length;
        first += (uint32_t)length;
        bursts -= length;
    }
}
