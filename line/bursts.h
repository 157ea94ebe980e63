/* What the modems of hiss (line/any/) and of sung syllables (line/voice/) have in common.
 *
 * Each sends bursts. A burst has an index, and carries a piece of a header, some rows of an item's Raptor
 * code and some values of its preview. Its kind and its index say which rows, and no two bursts have the
 * same. So bursts of every kind add up. docs/voice-format.md specifies the numbering. */
#ifndef LINE_BURSTS_H
#define LINE_BURSTS_H

#include "codec/fec/raptor.h"
#include "codec/part_header.h"
#include "line/dsp.h"

enum { BURST_MOST_ROWS = 304, BURST_MOST_PREVIEW = 128 };

typedef struct {
    const char *mode; /* as users know it */
    double period_s;
    int data_cells;
    int preview_values;
    /* In version 3, a sending starts at a random multiple of this many bursts, so that sendings add up. */
    uint32_t verse;
    uint32_t indices;   /* An item's bursts have an index below this. */
    uint32_t first_ack; /* the index at which an ACK starts */
    uint32_t first_row; /* of burst 0, in version 3 */
} burst_design;

extern const burst_design burst_designs[BURST_KINDS];

/* The bursts of 16-QAM after which a path that still lacks a payload does as well with QPSK. */
int burst_dense_count(burst_kind kind, size_t length);
/* A sound of version 2 starts at index 0, and is all one verse. */
uint32_t burst_place_in_verse(burst_kind kind, const part_header *h, uint32_t index);
/* The bits in each data cell: 4 (16-QAM) or 2 (QPSK). */
int burst_cell_bits(burst_kind kind, const part_header *h, uint32_t index);
uint32_t burst_first_row(burst_kind kind, const part_header *h, uint32_t index);
uint32_t burst_first_slot(burst_kind kind, const part_header *h, uint32_t index);

static inline int burst_rows(burst_kind kind, int cell_bits)
{
    return cell_bits * burst_designs[kind].data_cells / RAPTOR_LANES;
}

/* What a modulator is given. An ACK has no rows and no preview. */
typedef struct {
    uint32_t index;
    const coded_header *header;
    bool is_ack;
    int cell_bits;
    uint16_t rows[BURST_MOST_ROWS];
    float preview[BURST_MOST_PREVIEW];
} burst_content;

/* What a demodulator gives. */
typedef struct {
    burst_kind kind;
    const part_header *header;
    uint32_t index;
    bool again; /* It has been given before, and is now read better. */
    double start_seconds, end_seconds;
    line_figures figures;
    /* Rows that are not wanted, or that hold next to nothing, may be left out. */
    int rows;
    int8_t llrs[BURST_MOST_ROWS][RAPTOR_LANES]; /* in LLR_STEPS */
    float information;                          /* the bits that they hold, if they are honest */
    float preview[BURST_MOST_PREVIEW], preview_weights[BURST_MOST_PREVIEW]; /* for sketch_add() */
} soft_burst;

static inline double burst_part_ends_at(const soft_burst *b)
{
    return b->start_seconds + (b->header->last + 1 - b->index) * burst_designs[b->kind].period_s;
}

typedef enum {
    SIGN_UNREAD_HISS, /* certainly a burst, but one whose header is not yet known */
    SIGN_UNREAD_SYLLABLE,
    SIGN_NEWER,   /* a burst of a later version */
    SIGN_HURRIED, /* the melody, too fast for its pitch */
} burst_sign;

typedef struct {
    /* Whether the item is still lacking. The burst has only its kind, header, index and start. */
    bool (*wants)(void *user, const soft_burst *burst);
    void (*take)(void *user, const soft_burst *burst);
    void (*sensed)(void *user, burst_sign sign);
    void *user;
    scope *scope;
} burst_sink;

#endif
