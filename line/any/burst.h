/* The waveform of `any`, and what each of its cells carries. docs/any-format.md specifies it and gives the
 * reasons.
 *
 * It is OFDM that sounds for ten symbols (a burst, 520 ms) and rests for two, as syllables do: a steady sound
 * is what silence detectors and noise suppressors throw away. A cell is one carrier in one symbol, and cells
 * count along each symbol in turn. Every burst can be found by its sync cells, and tells its own place in the
 * sound (its index) and a part of the header. Once those are known they all serve as pilots, and so cost
 * nothing. */
#ifndef LINE_ANY_BURST_H
#define LINE_ANY_BURST_H

#include "codec/any/header.h"
#include "codec/voice/header.h"
#include "line/bursts.h"
#include "line/qam.h"

enum {
    ANY_RATE_HZ = NARROWBAND_HZ,

    /* These are in samples: */
    ANY_BODY = 384,
    ANY_GUARD = 32,
    ANY_SYMBOL = ANY_BODY + ANY_GUARD,
    ANY_SYMBOLS = 10,
    ANY_SOUNDING = ANY_SYMBOLS * ANY_SYMBOL,
    ANY_PERIOD = ANY_SOUNDING + 2 * ANY_SYMBOL,

    ANY_FIRST_BIN = 15, /* 312.5 Hz */
    ANY_CARRIERS = 148, /* to 3375 Hz */
    ANY_UPPER_BINS =
        156, /* by which the upper band is higher: 3250 Hz, a whole number of cycles in a guard */
    ANY_CELLS = ANY_SYMBOLS * ANY_CARRIERS,

    /* A run is five cells in a row on one carrier: one of the index, three of sync, and one of the header.
     * The outer two can so be read against their neighbours, even in a room where each carrier fares
     * differently. */
    ANY_RUNS = 26,
    ANY_RUN_SYNC = 3,
    ANY_HEADER_CELLS = 96, /* with those in the runs */
    ANY_PREVIEW_CELLS = 64,
    ANY_DATA_CELLS = ANY_CELLS - ANY_RUNS * (ANY_RUN_SYNC + 1) - ANY_HEADER_CELLS - ANY_PREVIEW_CELLS,
    ANY_MOST_BITS = 4 * ANY_DATA_CELLS,
    ANY_MOST_ROWS = ANY_MOST_BITS / RAPTOR_LANES,
};
#define ANY_SPACING_HZ ((double)ANY_RATE_HZ / ANY_BODY)
#define ANY_PERIOD_SECONDS ((double)ANY_PERIOD / ANY_RATE_HZ)

typedef struct {
    int carrier, symbol;         /* of its first sync cell */
    unsigned sync[ANY_RUN_SYNC]; /* the cells' bits */
} any_run;

any_run any_run_at(int number);

static inline int any_index_cell(int number)
{
    const any_run run = any_run_at(number);
    return (run.symbol - 1) * ANY_CARRIERS + run.carrier;
}

/* The 2 * ANY_RUNS bits by which a burst tells its index. */
uint64_t any_index_bits(int index);

/* The places of the other cells, which differ with the burst's index. */
typedef struct {
    int index;
    uint16_t header[ANY_HEADER_CELLS], preview[ANY_PREVIEW_CELLS], data[ANY_DATA_CELLS];
    uint8_t scrambler[ANY_CELLS]; /* four random bits a cell, which are XORed into its bits */
} any_layout;

void any_layout_for(int index, any_layout *layout);

/* Cell n of those that hold the header. An ACK has no payload, and puts its header in the data cells too. */
static inline int any_header_cells(const any_layout *layout)
{
    return ANY_HEADER_CELLS + (any_is_ack(layout->index) ? ANY_DATA_CELLS : 0);
}

static inline int any_header_cell(const any_layout *layout, int n)
{
    return n < ANY_HEADER_CELLS ? layout->header[n] : layout->data[n - ANY_HEADER_CELLS];
}

/* The number of the header's coded bit that is on that axis of the cell. The steps are primes: one takes each
 * burst past the bits of the last, and the other, near the golden section of the code word, spreads any few
 * bits all along it. */
static inline int any_header_bit(const any_layout *layout, int header_bits, int n, int axis)
{
    const int golden_step = header_bits == ANY_HEADER_BITS ? 293 : 359;
    return (layout->index * 211 + 2 * n + axis) % header_bits * golden_step % header_bits;
}

/* Sets the sync cells; or with a layout and the coded header, all the cells that a receiver then knows. The
 * rest are 0. */
void any_sync_cells(cplx cells[ANY_CELLS]);
void any_known_cells(const any_layout *layout, const coded_header *header, cplx cells[ANY_CELLS]);

/* The place of bit `lane` of a row among the burst's data bits, which count along the data cells. The stride
 * is a prime that spreads a row over the whole burst, and over the strong and the weak bits of 16-QAM. */
static inline int any_bit_place(int row, int lane, int cell_bits)
{
    return (row * RAPTOR_LANES + lane) * 1549 % (cell_bits * ANY_DATA_CELLS);
}

#endif
