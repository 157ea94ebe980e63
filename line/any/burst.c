#include "line/any/burst.h"

#include "codec/random.h"

enum {
    SYNC_SEED = 1 << 16, /* seeds below this are the layouts' */
    INDEX_SEED = 1 << 17,
    /* The preview keeps to 520 to 2200 Hz, which every path passes best. */
    PREVIEW_FIRST_CARRIER = 10,
    PREVIEW_LAST_CARRIER = 90,
};

/* The carriers are uneven, since an even comb could not tell a delay from its multiples. They are closer
 * low in the band, which is the part that a slow speech codec or a narrow filter keeps. */
any_run any_run_at(int number)
{
    static const uint8_t symbols[] = {1, 6, 3, 1, 6, 4, 2, 5};
    rng r = {.state = (uint64_t)(SYNC_SEED + number)};
    any_run run = {.carrier = 2 + 4 * number + number * number / 16 + rng_below(&r, 4),
                   .symbol = symbols[number % COUNT(symbols)]};
    /* One step keeps the sign and the other turns it, so a steady tone does not look like a run. */
    run.sync[0] = (unsigned)rng_below(&r, 4);
    run.sync[1] = run.sync[0] ^ 3 * (unsigned)rng_below(&r, 2);
    run.sync[2] = run.sync[0] ^ 3;
    return run;
}

uint64_t any_index_bits(int index)
{
    return rng_next(&(rng){.state = (uint64_t)(INDEX_SEED + index)}) >> (64 - 2 * ANY_RUNS);
}

void any_sync_cells(cplx cells[ANY_CELLS])
{
    memset(cells, 0, ANY_CELLS * sizeof *cells);
    for (int number = 0; number < ANY_RUNS; number++) {
        const any_run run = any_run_at(number);
        for (int i = 0; i < ANY_RUN_SYNC; i++)
            cells[(run.symbol + i) * ANY_CARRIERS + run.carrier] = qpsk_of(run.sync[i]);
    }
}

/* Takes the first free cell from this one on. */
static uint16_t take_cell(bool taken[ANY_CELLS], int cell)
{
    while (taken[cell])
        cell = (cell + 1) % ANY_CELLS;
    taken[cell] = true;
    return (uint16_t)cell;
}

void any_layout_for(int index, any_layout *layout)
{
    bool taken[ANY_CELLS] = {0};
    rng r = {.state = (uint64_t)index};
    layout->index = index;
    for (int number = 0; number < ANY_RUNS; number++)
        for (int i = 0, cell = any_index_cell(number); i < ANY_RUN_SYNC + 2; i++, cell += ANY_CARRIERS)
            layout->header[number] = take_cell(taken, cell);
    /* As pilots, the header's other cells are spread evenly over the band, and favour the ends of the burst,
     * where the runs are few. */
    static const uint8_t symbols[] = {0, 9, 1, 8, 4, 0, 9, 2, 7, 5, 0, 9, 3, 6};
    const int turn = rng_below(&r, ANY_CARRIERS), scattered = ANY_HEADER_CELLS - ANY_RUNS;
    for (int n = 0; n < scattered; n++) {
        const int carrier = (turn + n * ANY_CARRIERS / scattered) % ANY_CARRIERS;
        layout->header[ANY_RUNS + n] = take_cell(taken, symbols[n % COUNT(symbols)] * ANY_CARRIERS + carrier);
    }
    for (int n = 0; n < ANY_PREVIEW_CELLS; n++) {
        const int carrier =
            PREVIEW_FIRST_CARRIER + rng_below(&r, PREVIEW_LAST_CARRIER + 1 - PREVIEW_FIRST_CARRIER);
        layout->preview[n] = take_cell(taken, n % ANY_SYMBOLS * ANY_CARRIERS + carrier);
    }
    for (int cell = 0, n = 0; cell < ANY_CELLS; cell++) {
        layout->scrambler[cell] = (uint8_t)rng_below(&r, 16);
        if (!taken[cell])
            layout->data[n++] = (uint16_t)cell;
    }
}

void any_known_cells(const any_layout *layout, const coded_header *header, cplx cells[ANY_CELLS])
{
    any_sync_cells(cells);
    const uint64_t index_bits = any_index_bits(layout->index);
    for (int number = 0; number < ANY_RUNS; number++)
        cells[any_index_cell(number)] = qpsk_of(index_bits >> 2 * number & 3);
    for (int n = 0; n < any_header_cells(layout); n++) {
        const int cell = any_header_cell(layout, n);
        const int bits = header->bits[any_header_bit(layout, header->count, n, 0)] |
                         header->bits[any_header_bit(layout, header->count, n, 1)] << 1;
        cells[cell] = qpsk_of((unsigned)bits ^ layout->scrambler[cell]);
    }
}
