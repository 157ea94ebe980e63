#include "tx/schedule.h"

#include "codec/seed.h"
#include "line/waveforms.h"

enum { SHORT_ROUNDS = 4, SHORT_ROUND_SHARE = 3 };
enum { MOST_MIXED_BYTES = 512 };  /* room for a sealed text of two or three lines */
enum { MOST_MIXED_ROUNDS = 256 }; /* about two hours, for which hiss has indices enough */

/* The bursts of each kind in the first round of a mixed sound, and in each later one. The first has what a
 * line of text needs across a room, on short wave and through the poorest vocoders. A later one is long
 * enough for the worst to read a header, and short enough that a receiver which hears only one kind goes on
 * waiting. */
static const int mixed_rounds[2][BURST_KINDS] = {
    {[BURST_SUNG] = 13, [BURST_HISS] = 4, [BURST_SPOKEN] = 26},
    {[BURST_SUNG] = 24, [BURST_HISS] = 12, [BURST_SPOKEN] = 16},
};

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

uint32_t schedule_random_verse(const waveform *w, uint32_t latest)
{
    return (uint32_t)(unrepeatable_seed() % (latest / w->verse + 1)) * w->verse;
}

void schedule_parts(const item *items, int count, const waveform *w, int bursts, buffer *parts)
{
    const int version = format_for(w->first_version, items, count);
    uint32_t first =
        format_of(version)->has_verses ? schedule_random_verse(w, w->indices - (uint32_t)bursts) : 0;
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

bool schedule_can_mix(const item *items, int count, const link_options *options)
{
    const bool has_limit = options->seconds > 0 || options->every_s > 0;
    return options->may_mix && !has_limit && count == 1 && items->form != ITEM_PICTURE &&
           items->payload.size <= MOST_MIXED_BYTES;
}

static int mixed_bursts_before(int kind, int round)
{
    return round ? mixed_rounds[0][kind] + (round - 1) * mixed_rounds[1][kind] : 0;
}

/* Enough for a poor path of each kind, and at least one of the later rounds. */
static int mixed_round_count(const item *it)
{
    int rounds = 2;
    for (int kind = 0; kind < BURST_KINDS; kind++)
        while (mixed_rounds[1][kind] && mixed_bursts_before(kind, rounds) <
                                            pace_bursts_needed(&waveforms[kind], load_of(it), PATH_POOR))
            rounds++;
    return rounds;
}

/* Syllables are spoken last, as only a vocoder needs them. The series starts at a verse of the sung ones, and
 * stays within the few indices of hiss. */
void schedule_mixed_parts(const item *it, const waveform *leading, int times, buffer *parts)
{
    const int first_kind = waveform_kind(leading);
    const int order[] = {first_kind, first_kind == BURST_SUNG ? BURST_HISS : BURST_SUNG, BURST_SPOKEN};
    const int rounds = min_int(times * mixed_round_count(it), MOST_MIXED_ROUNDS);
    uint32_t bursts = 0;
    for (int i = 0; i < COUNT(order); i++)
        bursts += (uint32_t)mixed_bursts_before(order[i], rounds);
    uint32_t index = schedule_random_verse(&waveforms[BURST_SUNG], waveforms[BURST_HISS].indices - bursts);
    const uint32_t last = index + bursts - 1;
    for (int turn = 0; turn < rounds * COUNT(order); turn++) {
        const int kind = order[turn % COUNT(order)], round = turn / COUNT(order);
        const waveform *w = &waveforms[kind];
        const int count = mixed_rounds[round > 0][kind];
        burst_part next = part_of_item(it, format_for(w->first_version, it, 1), w, index, count);
        next.header.last = last;
        buffer_add(parts, &next, sizeof next);
        index += (uint32_t)count;
    }
}
