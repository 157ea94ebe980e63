#include "line/any/acquisition.h"

#include "line/qam.h"

/* This is in nats. A burst that scores less for an index is of another sound, and may not rule that index
 * out. */
#define WORST_BURST_SCORE (-8.0F)
#define SUREST_LLR 6 /* one in 400: the channel estimate of an unknown sound is no surer */

void acquisition_reset(any_acquisition *a, double origin)
{
    a->origin = origin;
    a->best_score = 0;
    memset(a->scores, 0, sizeof a->scores);
    for (int i = 0; i < ACQUISITION_BURSTS; i++)
        a->bursts[i].match = 0;
}

void acquisition_cells(burst_cells *cells)
{
    any_sync_cells(cells->pilots);
    memset(cells->bits, 0, sizeof cells->bits);
    for (int number = 0; number < ANY_RUNS; number++) {
        const int cell = any_index_cell(number);
        cells->bits[cell] = cells->bits[cell + (ANY_RUN_SYNC + 1) * ANY_CARRIERS] = 2;
    }
}

/* What a burst's index cells give each pattern of bits, by its bytes. */
typedef struct {
    float all_zero, bytes[(2 * ANY_RUNS + 7) / 8][256];
} index_scorer;

/* A bit with the LLR L adds log(2 / (1 + e^-L)) if it is 0: its likelihood over that of a random bit. */
static void make_scorer(const heard_burst *b, index_scorer *s)
{
    float llrs[8 * COUNT(s->bytes)] = {0};
    for (int run = 0; run < ANY_RUNS; run++)
        demap_llrs(b->matched[any_index_cell(run)], 0, 2, llrs + 2 * run);
    s->all_zero = 0;
    for (int i = 0; i < COUNT(llrs); i++) {
        llrs[i] = clampf(llrs[i], -SUREST_LLR, SUREST_LLR);
        s->all_zero += llr_evidence(llrs[i]);
    }
    for (int i = 0; i < COUNT(s->bytes); i++) {
        s->bytes[i][0] = 0;
        for (unsigned byte = 1; byte < 256; byte++)
            s->bytes[i][byte] = s->bytes[i][byte & (byte - 1)] - llrs[8 * i + __builtin_ctz(byte)];
    }
}

static float score_of(const index_scorer *s, int index)
{
    const uint64_t bits = any_index_bits(index);
    float score = s->all_zero;
    for (int i = 0; i < COUNT(s->bytes); i++)
        score += s->bytes[i][bits >> 8 * i & 0xFF];
    return score > WORST_BURST_SCORE ? score : WORST_BURST_SCORE;
}

static void add_scores(any_acquisition *a, const heard_burst *b, float times)
{
    index_scorer scorer;
    make_scorer(b, &scorer);
    for (int first = 0; first < ANY_INDICES; first++)
        a->scores[first] += times * score_of(&scorer, (first + b->number) & (ANY_INDICES - 1));
}

/* The sums of the LLRs of the header's coded bits, if it is of the one version or of the other. */
typedef struct {
    float version_2[ANY_HEADER_BITS], version_3[VOICE_HEADER_BITS];
} header_sums;

static void add_header_llrs(const heard_burst *b, int index, header_sums *sums)
{
    index_scorer scorer;
    any_layout layout;
    make_scorer(b, &scorer);
    if (score_of(&scorer, index) <= WORST_BURST_SCORE)
        return;
    any_layout_for(index, &layout);
    for (int n = 0; n < any_header_cells(&layout); n++) {
        const int cell = any_header_cell(&layout, n);
        float llrs[2];
        demap_llrs(b->matched[cell], 0, 2, llrs);
        for (int axis = 0; axis < 2; axis++) {
            const float llr = llrs[axis] * bit_sign(layout.scrambler[cell], axis);
            sums->version_2[any_header_bit(&layout, ANY_HEADER_BITS, n, axis)] += llr;
            sums->version_3[any_header_bit(&layout, VOICE_HEADER_BITS, n, axis)] += llr;
        }
    }
}

static header_result decode_header(const header_sums *sums, int index, part_header *header)
{
    header_result result = any_header_decode(sums->version_2, header);
    if (result == HEADER_UNREAD)
        result = voice_header_decode(sums->version_3, header);
    if (result != HEADER_READ)
        return result;
    const bool fits = (uint32_t)index <= header->last && header->last < ANY_INDICES &&
                      header->is_ack == any_is_ack(index) && header->is_ack == any_is_ack((int)header->last);
    return fits ? HEADER_READ : HEADER_UNREAD;
}

header_result acquisition_add(any_acquisition *a, const burst_reading *reading, float match,
                              part_header *header, int *index)
{
    const int number = (int)lround((reading->time - a->origin) / ANY_PERIOD);
    heard_burst *b = &a->bursts[(number + ACQUISITION_BURSTS) % ACQUISITION_BURSTS];
    if (b->match > 0 && b->number == number) {
        if (b->match >= match)
            return HEADER_UNREAD;
        add_scores(a, b, -1);
    }
    a->origin = reading->time - (double)number * ANY_PERIOD;
    b->number = number;
    b->match = match;
    for (int cell = 0; cell < ANY_CELLS; cell++)
        b->matched[cell] = matched_at(&reading->cells, &reading->estimate, cell);
    add_scores(a, b, 1);
    int first = 0;
    for (int i = 0; i < ANY_INDICES; i++)
        first = a->scores[i] > a->scores[first] ? i : first;
    a->best_score = a->scores[first];
    *index = (first + number) & (ANY_INDICES - 1);
    if (!acquisition_has_index(a))
        return HEADER_UNREAD;
    header_sums sums = {0};
    for (b = a->bursts; b < a->bursts + ACQUISITION_BURSTS; b++)
        if (b->match > 0)
            add_header_llrs(b, (first + b->number) & (ANY_INDICES - 1), &sums);
    return decode_header(&sums, *index, header);
}
