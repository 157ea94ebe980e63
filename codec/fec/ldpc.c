#include "codec/fec/ldpc.h"

#include <stdlib.h>
#include <string.h>

#include "codec/random.h"

enum { Z = LDPC_BLOCK, LIGHT = 3, HEAVY = 12, HEAVY_ONE_IN = 9, MOST_EDGES = 64, TRIES = 32 };
#define MOST_MESSAGE 30.0F

/* Check `lane` of a row covers bit (lane + shift) % Z of each of its columns. */
typedef struct {
    int count;
    struct {
        uint16_t column, shift;
    } edges[MOST_EDGES];
} row;

struct ldpc {
    int blocks, data_blocks, row_count, edge_count;
    float *messages;
    row rows[];
};

static void connect(ldpc *code, int r, int column, int shift)
{
    row *to = &code->rows[r];
    to->edges[to->count].column = (uint16_t)column;
    to->edges[to->count++].shift = (uint16_t)shift;
    code->edge_count++;
}

static int shift_in(const row *r, int column)
{
    for (int e = 0; e < r->count; e++)
        if (r->edges[e].column == column)
            return r->edges[e].shift;
    return -1;
}

/* Whether the edge would repeat one, or make two checks share two bits. */
static bool closes_loop(const ldpc *code, const int *rows, const int *shifts, int count)
{
    const row *newest = &code->rows[rows[count]];
    for (int i = 0; i < count; i++)
        for (int e = 0; e < newest->count; e++) {
            const int other = shift_in(&code->rows[rows[i]], newest->edges[e].column);
            if (other >= 0 && (shifts[count] - shifts[i] + other - newest->edges[e].shift) % Z == 0)
                return true;
        }
    return false;
}

/* The emptiest row that the column is not yet in; of equals, the first from a random start. */
static int choose_row(const ldpc *code, int column, rng *r)
{
    int best = -1;
    for (int i = 0, start = rng_below(r, code->row_count); i < code->row_count; i++) {
        const int at = (start + i) % code->row_count;
        if ((best < 0 || code->rows[at].count < code->rows[best].count) &&
            shift_in(&code->rows[at], column) < 0)
            best = at;
    }
    return best;
}

static void add_column(ldpc *code, int column, int weight, rng *r)
{
    int rows[HEAVY], shifts[HEAVY];
    for (int i = 0; i < weight; i++) {
        rows[i] = choose_row(code, column, r);
        int tries = 0;
        do
            shifts[i] = rng_below(r, Z);
        while (++tries < TRIES && closes_loop(code, rows, shifts, i));
        connect(code, rows[i], column, shifts[i]);
    }
}

ldpc *ldpc_create(int blocks, int data_blocks, still_error *error)
{
    const int rows = blocks - data_blocks;
    ldpc *code = allocate(1, sizeof *code + (size_t)rows * sizeof(row), error);
    if (!code)
        return NULL;
    *code = (ldpc){.blocks = blocks, .data_blocks = data_blocks, .row_count = rows};
    /* The parity columns are a staircase, closed by one of weight three, which makes encoding a running sum.
     */
    connect(code, 0, data_blocks, 1);
    connect(code, rows / 2, data_blocks, 0);
    connect(code, rows - 1, data_blocks, 1);
    for (int r = 1; r < rows; r++) {
        connect(code, r - 1, data_blocks + r, 0);
        connect(code, r, data_blocks + r, 0);
    }
    rng r = {.state = (uint64_t)blocks << 16 | (uint64_t)data_blocks};
    for (int column = 0; column < data_blocks; column++)
        add_column(code, column, column < blocks / HEAVY_ONE_IN ? min_int(HEAVY, rows / 2) : LIGHT, &r);
    if ((code->messages = allocate((size_t)code->edge_count * Z, sizeof(float), error)))
        return code;
    free(code);
    return NULL;
}

/* Adds a row's columns below `limit` to `sum`. */
static void add_row(const row *r, int limit, const uint8_t *bits, uint8_t *sum)
{
    for (int e = 0; e < r->count; e++)
        for (int lane = 0; r->edges[e].column < limit && lane < Z; lane++)
            sum[lane] ^= bits[r->edges[e].column * Z + (lane + r->edges[e].shift) % Z];
}

void ldpc_encode(const ldpc *code, uint8_t *bits)
{
    uint8_t *parity = bits + code->data_blocks * Z;
    memset(parity, 0, (size_t)code->row_count * Z);
    for (int r = 0; r < code->row_count; r++)
        add_row(&code->rows[r], code->data_blocks, bits, parity);
    for (int r = 1; r < code->row_count; r++)
        add_row(&code->rows[r - 1], code->data_blocks + r, bits, parity + r * Z);
}

void ldpc_reset(ldpc *code)
{
    memset(code->messages, 0, (size_t)code->edge_count * Z * sizeof(float));
}

static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* The LLR of the sum of two bits. log(1 + exp(-x)) is taken as max(0, 0.6 - 0.24 x). */
static void combine(const float *restrict a, const float *restrict b, float *restrict out)
{
    for (int i = 0; i < Z; i++) {
        const float x = fabsf(a[i]), y = fabsf(b[i]);
        const float size = lesser(x, y) + 0.24F * (lesser(fabsf(x - y), 2.5F) - lesser(x + y, 2.5F));
        out[i] = copysignf(lesser(size, MOST_MESSAGE), a[i] * b[i]);
    }
}

static void gather(const float *posteriors, int column, int shift, float *lanes)
{
    float twice[2 * Z];
    memcpy(twice, posteriors + column * Z, Z * sizeof(float));
    memcpy(twice + Z, twice, Z * sizeof(float));
    memcpy(lanes, twice + shift, Z * sizeof(float));
}

static void update_row(const row *r, float *restrict messages, float *restrict posteriors)
{
    float in[MOST_EDGES][Z], before[MOST_EDGES][Z], after[2][Z], sum[Z];
    const int last = r->count - 1;
    if (last < 1)
        return;
    for (int e = 0; e <= last; e++) {
        gather(posteriors, r->edges[e].column, r->edges[e].shift, in[e]);
        for (int i = 0; i < Z; i++)
            in[e][i] -= messages[e * Z + i];
    }
    memcpy(before[1], in[0], sizeof sum);
    for (int e = 2; e <= last; e++)
        combine(before[e - 1], in[e - 1], before[e]);
    memcpy(messages + last * Z, before[last], sizeof sum);
    memcpy(after[last % 2], in[last], sizeof sum);
    for (int e = last - 1; e > 0; e--) {
        combine(before[e], after[(e + 1) % 2], messages + e * Z);
        combine(in[e], after[(e + 1) % 2], after[e % 2]);
    }
    memcpy(messages, after[1], sizeof sum);
    for (int e = 0; e <= last; e++) {
        for (int i = 0; i < Z; i++)
            sum[i] = in[e][i] + messages[e * Z + i];
        gather(sum, 0, Z - r->edges[e].shift, posteriors + r->edges[e].column * Z);
    }
}

static bool is_code_word(const ldpc *code, const float *posteriors)
{
    for (const row *r = code->rows; r < code->rows + code->row_count; r++) {
        int odd[Z] = {0}, any = 0;
        for (int e = 0; e < r->count; e++) {
            float lanes[Z];
            gather(posteriors, r->edges[e].column, r->edges[e].shift, lanes);
            for (int i = 0; i < Z; i++)
                odd[i] ^= lanes[i] < 0;
        }
        for (int i = 0; i < Z; i++)
            any |= odd[i];
        if (any)
            return false;
    }
    return true;
}

bool ldpc_decode(ldpc *code, const float *llrs, int iterations, float *posteriors)
{
    memcpy(posteriors, llrs, (size_t)code->blocks * Z * sizeof *llrs);
    float *messages = code->messages;
    for (const row *r = code->rows; r < code->rows + code->row_count; r++)
        for (int e = 0; e < r->count; e++, messages += Z)
            for (int i = 0; i < Z; i++)
                posteriors[r->edges[e].column * Z + (i + r->edges[e].shift) % Z] += messages[i];
    while (iterations--) {
        messages = code->messages;
        for (const row *r = code->rows; r < code->rows + code->row_count; messages += r->count * Z, r++)
            update_row(r, messages, posteriors);
        if (is_code_word(code, posteriors))
            return true;
    }
    return false;
}

void ldpc_destroy(ldpc *code)
{
    if (code)
        free(code->messages);
    free(code);
}
