#include "codec/fec/raptor_decoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/buffer.h"
#include "codec/checksum.h"

enum { MOST_EDGES = 400000 }; /* 14 MB: the longest word at a rate of 0.08 */
#define MESSAGE_UNIT 32768.0F /* a message is tanh(L/2) in 16 bits */
#define SUREST_MESSAGE 32760.0F
#define SUREST_RATIO 1e24F  /* leaves a float room for one more message */
#define NOT_DENORMAL 1e-15F /* added to long products, which would else become slow numbers */

/* Its 16 ratios twice over, so that any rotation of them is in one piece. They stay as the last row turned
 * them. */
typedef struct {
    float ratios[2 * RAPTOR_LANES];
} column;

typedef struct {
    float line[RAPTOR_LANES]; /* tanh(L/2) of the coded bits; 1 in the precode */
    int degree;
} check_row;

typedef struct {
    raptor_edge edge;
    int16_t messages[RAPTOR_LANES];
} edge_state;

struct raptor_decoder {
    raptor_code code;
    buffer rows, edges;
    uint8_t *rotations;
    column columns[];
};

static bool add_row(raptor_decoder *d, const check_row *row, const raptor_edge *edges)
{
    edge_state states[RAPTOR_MOST_DEGREE];
    for (int i = 0; i < row->degree; i++)
        states[i] = (edge_state){.edge = edges[i]};
    buffer_add(&d->edges, states, (size_t)row->degree * sizeof *states);
    if (!d->edges.failed)
        buffer_add(&d->rows, row, sizeof *row);
    return !d->edges.failed && !d->rows.failed;
}

raptor_decoder *raptor_decoder_create(raptor_code code, still_error *error)
{
    raptor_decoder *d = allocate(1, sizeof *d + (size_t)code.columns * (sizeof(column) + 1), error);
    if (!d)
        return NULL;
    d->code = code;
    d->rotations = (uint8_t *)(d->columns + code.columns);
    for (int c = 0; c < code.columns; c++)
        for (int i = 0; i < 2 * RAPTOR_LANES; i++)
            d->columns[c].ratios[i] = 1;
    for (int r = 0; r < code.parity_columns; r++) {
        raptor_edge edges[RAPTOR_MOST_DEGREE];
        check_row row = {.degree = raptor_precode_row(&code, r, edges)};
        for (int i = 0; i < RAPTOR_LANES; i++)
            row.line[i] = 1;
        if (!add_row(d, &row, edges)) {
            raptor_decoder_destroy(d);
            out_of_memory(error);
            return NULL;
        }
    }
    return d;
}

bool raptor_decoder_add(raptor_decoder *d, uint32_t row, const int8_t llrs[RAPTOR_LANES])
{
    raptor_edge edges[RAPTOR_MOST_DEGREE];
    check_row added = {.degree = raptor_row(&d->code, row, edges)};
    for (int i = 0; i < RAPTOR_LANES; i++)
        added.line[i] = tanhf((float)llrs[i] / (2 * LLR_STEPS));
    return d->edges.size < MOST_EDGES * sizeof(edge_state) && add_row(d, &added, edges);
}

long raptor_decoder_cost(const raptor_decoder *d)
{
    return (long)(d->edges.size / sizeof(edge_state)) * RAPTOR_LANES;
}

static const float *ratios_at(const raptor_decoder *d, raptor_edge edge)
{
    return d->columns[edge.column].ratios + (unsigned)(edge.shift - d->rotations[edge.column]) % RAPTOR_LANES;
}

/* What a bit tells a check: its ratio without that check's own message, as the fraction `zero` / `one`. */
typedef struct {
    float zero[RAPTOR_LANES], one[RAPTOR_LANES];
    float tanh[RAPTOR_LANES], before[RAPTOR_LANES]; /* the second is the product of the edges before it */
} extrinsic;

static void read_edge(const float *restrict ratios, const int16_t *restrict messages, float *restrict product,
                      extrinsic *restrict e)
{
    for (int i = 0; i < RAPTOR_LANES; i++) {
        e->zero[i] = ratios[i] * (MESSAGE_UNIT - (float)messages[i]);
        e->one[i] = MESSAGE_UNIT + (float)messages[i];
        e->tanh[i] = (e->zero[i] - e->one[i]) / (e->zero[i] + e->one[i]);
        e->before[i] = product[i];
        product[i] = product[i] * e->tanh[i] + NOT_DENORMAL;
    }
}

static void write_edge(const extrinsic *restrict e, float *restrict after, int16_t *restrict messages,
                       float *restrict ratios)
{
    for (int i = 0; i < RAPTOR_LANES; i++) {
        const int32_t message = (int32_t)(e->before[i] * after[i]);
        float ratio =
            e->zero[i] * (MESSAGE_UNIT + (float)message) / (e->one[i] * (MESSAGE_UNIT - (float)message));
        ratio = ratio < SUREST_RATIO ? ratio : SUREST_RATIO;
        ratios[i] = ratios[i + RAPTOR_LANES] = ratio > 1 / SUREST_RATIO ? ratio : 1 / SUREST_RATIO;
        messages[i] = (int16_t)message;
        after[i] = after[i] * e->tanh[i] + NOT_DENORMAL;
    }
}

static void update_row(raptor_decoder *d, const check_row *row, edge_state *edges)
{
    extrinsic told[RAPTOR_MOST_DEGREE];
    float product[RAPTOR_LANES];
    memcpy(product, row->line, sizeof product);
    for (int n = 0; n < row->degree; n++)
        read_edge(ratios_at(d, edges[n].edge), edges[n].messages, product, &told[n]);
    for (int i = 0; i < RAPTOR_LANES; i++)
        product[i] = SUREST_MESSAGE;
    for (int n = row->degree; n-- > 0;) {
        write_edge(&told[n], product, edges[n].messages, d->columns[edges[n].edge.column].ratios);
        d->rotations[edges[n].edge.column] = (uint8_t)edges[n].edge.shift;
    }
}

float raptor_decoder_iterate(raptor_decoder *d)
{
    const check_row *rows = (const check_row *)d->rows.bytes;
    edge_state *edges = (edge_state *)d->edges.bytes;
    for (size_t r = 0; r < d->rows.size / sizeof *rows; edges += rows[r++].degree)
        update_row(d, &rows[r], edges);
    float sums[RAPTOR_LANES] = {0}, sum = 0;
    for (const column *c = d->columns; c < d->columns + d->code.columns; c++)
        for (int i = 0; i < RAPTOR_LANES; i++) {
            const float sure = (c->ratios[i] - 1) / (c->ratios[i] + 1);
            sums[i] += sure * sure;
        }
    for (int i = 0; i < RAPTOR_LANES; i++)
        sum += sums[i];
    return sum / (float)(RAPTOR_LANES * d->code.columns);
}

static uint8_t decide_byte(const raptor_decoder *d, int at)
{
    const float *ratios = ratios_at(d, (raptor_edge){(uint16_t)(at / 2), (uint16_t)(at % 2 * 8)});
    unsigned byte = 0;
    for (int i = 0; i < 8; i++)
        byte |= (unsigned)(ratios[i] < 1) << i;
    return (uint8_t)byte;
}

bool raptor_decoder_decide(const raptor_decoder *d, uint8_t *data)
{
    uint8_t crc[4];
    for (int i = 0; i < d->code.bytes; i++)
        data[i] = decide_byte(d, i);
    for (int i = 0; i < COUNT(crc); i++)
        crc[i] = decide_byte(d, d->code.bytes + i);
    return checksum(data, (size_t)d->code.bytes) == little_endian(crc, COUNT(crc));
}

void raptor_decoder_destroy(raptor_decoder *d)
{
    if (!d)
        return;
    buffer_free(&d->rows);
    buffer_free(&d->edges);
    free(d);
}
