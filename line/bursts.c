#include "line/bursts.h"

#include "line/any/burst.h"
#include "line/voice/syllable.h"

/* A path that gives fewer bits a syllable than this does as well with QPSK, whose LLRs decode with less to
 * spare. Some syllables more go on finding the sound. */
enum { LEAST_DENSE_SYLLABLE_BITS = 660, FINDING_SYLLABLES = 6 };
/* The same for hiss is one bit a cell. There QPSK is also easier to follow, and bears being clipped harder.
 */
enum { LEAST_DENSE_HISS_BITS = ANY_DATA_CELLS, FINDING_HISS_BURSTS = 4 };

#define HISS(row)                                                                                            \
    {                                                                                                        \
        .mode = "any", .period_s = ANY_PERIOD_SECONDS, .data_cells = ANY_DATA_CELLS,                         \
        .preview_values = 2 * ANY_PREVIEW_CELLS, .verse = 256, .indices = ANY_FIRST_ACK,                     \
        .first_ack = ANY_FIRST_ACK, .first_row = (row)                                                       \
    }

const burst_design burst_designs[BURST_KINDS] = {
    [BURST_SUNG] = {.mode = "voice",
                    .period_s = VOICE_PERIOD_SECONDS,
                    .data_cells = VOICE_DATA_CELLS,
                    .preview_values = 2 * VOICE_PREVIEW_CELLS,
                    .verse = 40 * VOICE_MELODY,
                    .indices = VOICE_INDICES},
    [BURST_HISS] = HISS(1U << 29),
    [BURST_UPPER_HISS] = HISS(1U << 30),
};

_Static_assert((int)ANY_MOST_ROWS <= (int)BURST_MOST_ROWS && (int)VOICE_MOST_ROWS <= (int)BURST_MOST_ROWS,
               "a burst's rows must fit");

int burst_dense_count(burst_kind kind, size_t length)
{
    if (kind == BURST_SUNG)
        return FINDING_SYLLABLES + (int)(8 * length / LEAST_DENSE_SYLLABLE_BITS);
    return FINDING_HISS_BURSTS + (int)(8 * length / LEAST_DENSE_HISS_BITS);
}

uint32_t burst_place_in_verse(burst_kind kind, const part_header *h, uint32_t index)
{
    return h->version == ANY_VERSION ? index : index % burst_designs[kind].verse;
}

int burst_cell_bits(burst_kind kind, const part_header *h, uint32_t index)
{
    if (h->is_ack || h->density == DENSITY_QPSK)
        return 2;
    if (h->density == DENSITY_16QAM)
        return 4;
    return burst_place_in_verse(kind, h, index) < (uint32_t)burst_dense_count(kind, h->length) ? 4 : 2;
}

uint32_t burst_first_row(burst_kind kind, const part_header *h, uint32_t index)
{
    const uint32_t first = h->version == ANY_VERSION ? 0 : burst_designs[kind].first_row;
    return first + index * (uint32_t)burst_rows(kind, 4);
}

uint32_t burst_first_slot(burst_kind kind, const part_header *h, uint32_t index)
{
    return burst_place_in_verse(kind, h, index) * (uint32_t)burst_designs[kind].preview_values;
}
