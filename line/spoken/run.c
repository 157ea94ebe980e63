#include "line/spoken/run.h"

#include "line/qam.h"

/* These are in syllables: */
enum {
    MOST_MARKS = 16,      /* that a search for the index adds up. The worst path needs about eight. */
    SHORTEST_WINDOW = 12, /* in which a header is looked for where it may have changed unseen */
    MOST_STRANGERS = 4,   /* in a row, after which the part is taken to have stopped */
};
/* These are in nats. One of 65,536 indices has 11 by chance, and one of an ACK's 16 has 3. */
#define LIKELY_INDEX 11.0F
#define CERTAIN_INDEX 28.0F /* once in a thousand hours, if every period had a sighting */
#define LIKELY_ACK_INDEX 3.0F
#define SAME_HEADER 12.0F
#define OF_THE_PART 3.0F
/* A syllable with less is left out. It counts for no less, so that it cannot cut off those before it. */
#define DAMAGED (-6.0F)
/* A header is not tried with less information than this share of its length, as each try is a chance for its
 * CRC to hold falsely. */
#define LEAST_HEADER_SHARE 0.8F

enum { HALF_MARK_SLOTS = SPOKEN_MARK_SLOTS / 2, HALF_MARKS = 1 << HALF_MARK_SLOTS };

/* What one syllable says for each value of each half of its mark. */
typedef struct {
    int64_t behind; /* the latest syllable, in periods */
    float low[HALF_MARKS], high[HALF_MARKS];
} mark_table;

typedef struct {
    float evidence;
    int64_t index; /* of the latest syllable */
    int count;     /* of the latest syllables that agree with it */
} index_guess;

void spoken_run_open(spoken_run *run)
{
    for (uint32_t index = 0; index < VOCODER_INDICES; index++)
        run->marks[index] = spoken_mark(index);
}

void spoken_run_restart(spoken_run *run)
{
    run->state = RUN_UNSURE;
    run->waiting = 0;
}

static void drop_oldest(spoken_run *run, int count)
{
    run->waiting -= count;
    memmove(run->syllables, run->syllables + count, (size_t)run->waiting * sizeof *run->syllables);
}

spoken_syllable *spoken_run_add(spoken_run *run)
{
    if (run->waiting == RUN_MOST_WAITING)
        drop_oldest(run, 1);
    return &run->syllables[run->waiting++];
}

static const spoken_syllable *latest(const spoken_run *run)
{
    return &run->syllables[run->waiting - 1];
}

static int64_t index_of(const spoken_run *run, const spoken_syllable *s)
{
    return run->first_index + s->number;
}

/* An ACK and an item never share a part. */
static bool is_in_range(int64_t index, bool is_ack)
{
    return is_ack ? index >= VOCODER_FIRST_ACK && index < VOCODER_INDICES
                  : index >= 0 && index < VOCODER_FIRST_ACK;
}

static void tabulate_half(const float *llrs, float table[HALF_MARKS])
{
    table[0] = 0;
    for (int slot = 0; slot < HALF_MARK_SLOTS; slot++) {
        const float zero = llr_evidence(llrs[slot]), one = llr_evidence(-llrs[slot]);
        for (int lower = 0; lower < 1 << slot; lower++) {
            table[lower + (1 << slot)] = table[lower] + one;
            table[lower] += zero;
        }
    }
}

/* Newest first. Returns how many there are. */
static int tabulate_marks(const spoken_run *run, mark_table tables[MOST_MARKS])
{
    const int count = min_int(run->waiting, MOST_MARKS);
    for (int i = 0; i < count; i++) {
        const spoken_syllable *s = latest(run) - i;
        tables[i].behind = latest(run)->number - s->number;
        tabulate_half(s->llrs, tables[i].low);
        tabulate_half(s->llrs + HALF_MARK_SLOTS, tables[i].high);
    }
    return count;
}

/* The sound may have begun at any syllable, so each index is credited with its best stretch up to now. One
 * that is far behind is given up early. */
static index_guess guess_index(const spoken_run *run, int64_t from, int64_t to)
{
    mark_table tables[MOST_MARKS];
    const int count = tabulate_marks(run, tables);
    index_guess best = {0};
    for (int64_t index = from; index < to; index++) {
        float sum = 0;
        for (int i = 0; i < count && index - tables[i].behind >= from && sum > 2 * DAMAGED; i++) {
            const unsigned mark = run->marks[index - tables[i].behind];
            sum += tables[i].low[mark % HALF_MARKS] + tables[i].high[mark / HALF_MARKS];
            if (sum > best.evidence)
                best = (index_guess){.evidence = sum, .index = index, .count = i + 1};
        }
    }
    return best;
}

static float evidence_of_slots(const spoken_run *run, const spoken_syllable *s, int from, float scale)
{
    const uint32_t index = (uint32_t)index_of(run, s);
    uint8_t scrambler[SPOKEN_BITS];
    spoken_scrambler(index, scrambler);
    float sum = 0;
    for (int slot = from; slot < spoken_header_end(index); slot++) {
        const bool is_mark = slot < SPOKEN_MARK_SLOTS;
        const unsigned bit = is_mark ? 0 : run->coded.bits[spoken_header_bit(index, slot, run->coded.count)];
        sum += llr_evidence(bit_sign(bit ^ scrambler[slot], 0) * scale * s->llrs[slot]);
    }
    return sum;
}

float spoken_run_evidence(const spoken_run *run, const spoken_syllable *s, float scale)
{
    return evidence_of_slots(run, s, 0, scale);
}

static bool fits_header(const spoken_run *run, const spoken_syllable *s)
{
    return is_in_range(index_of(run, s), run->header.is_ack) && index_of(run, s) <= run->header.last;
}

/* A stream that stalls, or a sound in which kinds of burst take turns, goes on with the same header. */
static bool has_same_header(const spoken_run *run, int count)
{
    if (!run->coded.count || !fits_header(run, latest(run)))
        return false;
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += evidence_of_slots(run, latest(run) - i, SPOKEN_MARK_SLOTS, 1);
    return sum > SAME_HEADER;
}

/* From so many of the latest syllables, and as one of so many coded bits. */
static header_result decode_header(spoken_run *run, int count, int bits)
{
    const bool is_ack = index_of(run, latest(run)) >= VOCODER_FIRST_ACK;
    float sums[VOCODER_FULL_HEADER_BITS] = {0}, information = 0;
    for (int i = 0; i < count && is_in_range(index_of(run, latest(run) - i), is_ack); i++) {
        const spoken_syllable *s = latest(run) - i;
        const uint32_t index = (uint32_t)index_of(run, s);
        uint8_t scrambler[SPOKEN_BITS];
        spoken_scrambler(index, scrambler);
        for (int slot = SPOKEN_MARK_SLOTS; slot < spoken_header_end(index); slot++)
            sums[spoken_header_bit(index, slot, bits)] += bit_sign(scrambler[slot], 0) * s->llrs[slot];
    }
    for (int bit = 0; bit < bits; bit++)
        information += llr_information(sums[bit]);
    if (information < LEAST_HEADER_SHARE * (float)bits / CONVOLUTIONAL_OUTPUTS)
        return HEADER_UNREAD;
    part_header h;
    const header_result result = vocoder_header_decode(sums, bits, &h);
    if (result != HEADER_READ)
        return result;
    if (h.is_ack != is_ack || index_of(run, latest(run) - (count - 1)) > h.last)
        return HEADER_UNREAD;
    run->header = h;
    run->coded.count = bits;
    vocoder_header_encode(&h, bits, run->coded.bits);
    return HEADER_READ;
}

static header_result try_window(spoken_run *run, int count)
{
    const header_result brief = decode_header(run, count, VOCODER_BRIEF_HEADER_BITS);
    return brief == HEADER_UNREAD ? decode_header(run, count, VOCODER_FULL_HEADER_BITS) : brief;
}

static header_result try_header(spoken_run *run, index_guess guess)
{
    run->first_index = guess.index - latest(run)->number;
    if (has_same_header(run, guess.count))
        return HEADER_READ;
    const int all = guess.count < MOST_MARKS - MOST_STRANGERS ? guess.count : run->waiting;
    header_result result = try_window(run, all);
    for (int window = SHORTEST_WINDOW; result == HEADER_UNREAD && window < all; window += window / 2)
        result = try_window(run, window);
    return result;
}

void spoken_run_search(spoken_run *run)
{
    if (run->state == RUN_IN_PART || !run->waiting)
        return;
    const index_guess of_ack = guess_index(run, VOCODER_FIRST_ACK, VOCODER_INDICES);
    const index_guess of_item = guess_index(run, 0, VOCODER_FIRST_ACK);
    header_result result = of_ack.evidence > LIKELY_ACK_INDEX ? try_header(run, of_ack) : HEADER_UNREAD;
    if (result != HEADER_READ)
        result = of_item.evidence > LIKELY_INDEX ? try_header(run, of_item) : HEADER_UNREAD;
    if (result == HEADER_READ)
        run->state = RUN_IN_PART;
    else if (of_item.evidence < CERTAIN_INDEX)
        run->state = RUN_UNSURE;
    else
        run->state = result == HEADER_NEWER ? RUN_NEWER : RUN_NUMBERED;
}

/* The syllables that wait, as candidates for the part: those from `start` to before `end` are of it. */
typedef struct {
    int start, end;
    float evidence[RUN_MOST_WAITING];
} stretch;

/* It is the one with the most evidence that reaches the latest syllable, or the part's last. It may be empty.
 */
static stretch best_stretch(const spoken_run *run)
{
    stretch best = {0};
    while (best.end < run->waiting && index_of(run, &run->syllables[best.end]) <= run->header.last) {
        const spoken_syllable *s = &run->syllables[best.end];
        best.evidence[best.end++] = fits_header(run, s) ? spoken_run_evidence(run, s, 1) : DAMAGED;
    }
    float sum = 0, most = OF_THE_PART;
    best.start = best.end;
    for (int i = best.end - 1; i >= 0; i--) {
        sum += max_float(best.evidence[i], DAMAGED);
        if (sum > most) {
            most = sum;
            best.start = i;
        }
    }
    return best;
}

int spoken_run_first_of_part(const spoken_run *run)
{
    return best_stretch(run).start;
}

void spoken_run_give(spoken_run *run, spoken_giver *give, void *user)
{
    if (run->state != RUN_IN_PART || !run->waiting)
        return;
    const bool is_over = index_of(run, latest(run)) >= run->header.last;
    const stretch part = best_stretch(run);
    for (int i = part.start; i < part.end; i++)
        if (part.evidence[i] > DAMAGED)
            give(user, &run->syllables[i], (uint32_t)index_of(run, &run->syllables[i]));
    if (part.start < part.end)
        drop_oldest(run, part.end);
    if (is_over || run->waiting >= MOST_STRANGERS)
        run->state = RUN_UNSURE;
}
