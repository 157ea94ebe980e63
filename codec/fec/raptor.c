#include "codec/fec/raptor.h"

#include <string.h>

#include "codec/checksum.h"
#include "codec/random.h"

enum { CRC_BYTES = 4, DATA_COLUMNS_A_PARITY = 36, LEAST_PARITY_COLUMNS = 4, PRECODE_PASSES = 3 };
#define GOLDEN_STEP 0x9E3779B9U /* 2^32 over the golden ratio: its multiples fall evenly in any stretch */

raptor_code raptor_code_for(size_t bytes)
{
    const int data = (int)(bytes + CRC_BYTES + 1) / 2,
              parity = data / DATA_COLUMNS_A_PARITY + LEAST_PARITY_COLUMNS;
    return (raptor_code){
        .bytes = (int)bytes, .data_columns = data, .parity_columns = parity, .columns = data + parity};
}

static bool joins(const raptor_edge *edges, int count, int column)
{
    for (int i = 0; i < count; i++)
        if (edges[i].column == column)
            return true;
    return false;
}

/* The data columns stand in groups of as many as there are rows. A row takes three from each group, at
 * offsets of the group's own, so every column is in three rows. The parity columns form an accumulator. */
int raptor_precode_row(const raptor_code *code, int row, raptor_edge edges[RAPTOR_MOST_DEGREE])
{
    const int rows = code->parity_columns;
    rng offsets = {.state = (uint64_t)code->columns}, shifts = {.state = (uint64_t)(row + 1) << 32};
    int count = 0;
    for (int first = 0; first < code->data_columns; first += rows) {
        raptor_edge group[PRECODE_PASSES];
        for (int i = 0; i < PRECODE_PASSES; i++) {
            int offset = rng_below(&offsets, rows);
            while (joins(group, i, offset))
                offset = (offset + 1) % rows;
            group[i].column = (uint16_t)offset;
            const int column = first + (row + offset) % rows;
            if (column < code->data_columns)
                edges[count++] = (raptor_edge){(uint16_t)column, (uint16_t)rng_below(&shifts, RAPTOR_LANES)};
        }
    }
    for (int parity = max_int(row - 1, 0); parity <= row; parity++)
        edges[count++] = (raptor_edge){(uint16_t)(code->data_columns + parity), 0};
    return count;
}

/* The shares, of 1024, began as the answer of a linear program (Etesami and Shokrollahi's method) that asked
 * for the least overhead on the worst of five channels, from 0.25 to 0.97 bit a bit, and were then tuned in
 * simulation. 5000 bytes decode once the LLRs hold about 5 % more information than that. Rows of degree 1 are
 * what starts the decoder off, and a short word needs a larger share of them. */
static int degree_of(const raptor_code *code, uint32_t row)
{
    static const struct {
        int degree, share;
    } shares[] = {{2, 503}, {3, 130}, {4, 150}, {6, 85}, {10, 80}, {24, 1024 /* the rest */}};
    int place = (int)(row * GOLDEN_STEP >> 22) - (12 + 8000 / (code->columns + 40));
    if (place < 0)
        return 1;
    int i = 0;
    while ((place -= shares[i].share) >= 0)
        i++;
    return min_int(shares[i].degree, code->columns / 2);
}

int raptor_row(const raptor_code *code, uint32_t row, raptor_edge edges[RAPTOR_MOST_DEGREE])
{
    rng r = {.state = row};
    const int degree = degree_of(code, row);
    for (int i = 0; i < degree; i++) {
        int column = rng_below(&r, code->columns);
        while (joins(edges, i, column))
            column = (column + 1) % code->columns;
        edges[i] = (raptor_edge){(uint16_t)column, (uint16_t)rng_below(&r, RAPTOR_LANES)};
    }
    return degree;
}

static uint16_t sum_of(const uint16_t *columns, const raptor_edge *edges, int count)
{
    uint32_t sum = 0;
    for (int i = 0; i < count; i++)
        sum ^= columns[edges[i].column] * 0x10001U >> edges[i].shift;
    return (uint16_t)sum;
}

void raptor_precode(const raptor_code *code, const uint8_t *data, uint16_t *columns)
{
    const uint32_t crc = checksum(data, (size_t)code->bytes);
    memset(columns, 0, (size_t)code->columns * sizeof *columns);
    for (int i = 0; i < code->bytes + CRC_BYTES; i++) {
        const unsigned byte = i < code->bytes ? data[i] : crc >> 8 * (i - code->bytes) & 0xFF;
        columns[i / 2] |= (uint16_t)(byte << i % 2 * 8);
    }
    for (int row = 0; row < code->parity_columns; row++) {
        raptor_edge edges[RAPTOR_MOST_DEGREE];
        const int degree = raptor_precode_row(code, row, edges);
        columns[code->data_columns + row] = sum_of(columns, edges, degree);
    }
}

uint16_t raptor_encode(const raptor_code *code, const uint16_t *columns, uint32_t row)
{
    raptor_edge edges[RAPTOR_MOST_DEGREE];
    const int degree = raptor_row(code, row, edges);
    return sum_of(columns, edges, degree);
}
