/* A Raptor code: an endless supply of coded bits, any sufficient set of which gives back the data.
 *
 * The data is first extended by a few parity bits (the precode, an LDPC code of rate 0.97). Each coded bit is
 * then the XOR of a few of those bits, picked at random (an LT code). All coded bits are alike, so it does
 * not matter where a listener joins or what it misses; an LDPC code with incremental redundancy, as in 5G,
 * would need its first bits. The LT code alone leaves about one bit in a hundred unsure, and the precode
 * mends those.
 *
 * The graph is quasi-cyclic: a column is 16 bits, a row is 16 checks, and an edge joins them with a rotation.
 * That makes encoding a few XORs of words, and decoding a matter of vector instructions.
 * docs/any-format.md specifies it. */
#ifndef CODEC_FEC_RAPTOR_H
#define CODEC_FEC_RAPTOR_H

#include "codec/base.h"

enum {
    RAPTOR_LANES = 16,
    RAPTOR_MOST_BYTES = 12288, /* in one code word, which bounds the decoder's memory */
    RAPTOR_MOST_DEGREE = 128,  /* of any row, the precode's included */
};

/* Check `lane` of the row takes bit (lane + shift) mod 16 of the column. */
typedef struct {
    uint16_t column, shift;
} raptor_edge;

/* The data is followed by its CRC-32, and the precode has one row for each parity column. */
typedef struct {
    int bytes, data_columns, parity_columns, columns;
} raptor_code;

raptor_code raptor_code_for(size_t bytes);
/* Both return the row's degree. */
int raptor_precode_row(const raptor_code *code, int row, raptor_edge edges[RAPTOR_MOST_DEGREE]);
int raptor_row(const raptor_code *code, uint32_t row, raptor_edge edges[RAPTOR_MOST_DEGREE]);

/* Fills in code->columns words. Bit 0 of a word is lane 0. */
void raptor_precode(const raptor_code *code, const uint8_t *data, uint16_t *columns);
uint16_t raptor_encode(const raptor_code *code, const uint16_t *columns, uint32_t row);

/* A longer message is cut into segments of nearly equal length, each a code word, which take rows in turn. */
static inline int raptor_segments(size_t length)
{
    return (int)((length + RAPTOR_MOST_BYTES - 1) / RAPTOR_MOST_BYTES);
}

static inline size_t raptor_segment_start(size_t length, int segment)
{
    return length * (size_t)segment / (size_t)raptor_segments(length);
}

static inline raptor_code raptor_segment_code(size_t length, int segment)
{
    return raptor_code_for(raptor_segment_start(length, segment + 1) - raptor_segment_start(length, segment));
}

#endif
