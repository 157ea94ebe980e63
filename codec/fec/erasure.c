#include "codec/fec/erasure.h"

/* The product in GF(256), modulo x^8 + x^4 + x^3 + x^2 + 1. */
static uint8_t times(unsigned a, unsigned b)
{
    unsigned product = 0;
    for (; b; b >>= 1, a = a << 1 ^ (a & 0x80 ? 0x11D : 0))
        product ^= b & 1 ? a : 0;
    return (uint8_t)product;
}

/* a^254 */
static uint8_t inverse(uint8_t a)
{
    uint8_t result = 1;
    for (int i = 0; i < 7; i++) {
        a = times(a, a);
        result = times(result, a);
    }
    return result;
}

static uint8_t share(int row, int place)
{
    return inverse((uint8_t)((128 + row) ^ place));
}

/* `to` may be `from`, which scales it by factor + 1. */
static void add_multiple(uint8_t *to, const uint8_t *from, uint8_t factor, size_t size)
{
    uint8_t low[16], high[16];
    for (unsigned i = 0; i < 16; i++) {
        low[i] = times(factor, i);
        high[i] = times(factor, i << 4);
    }
    for (size_t i = 0; i < size; i++)
        to[i] ^= low[from[i] & 15] ^ high[from[i] >> 4];
}

void erasure_add(uint8_t *spare, int row, const uint8_t *data, int place, size_t size)
{
    add_multiple(spare, data, share(row, place), size);
}

/* Gauss and Jordan. Every square part of a Cauchy matrix has an inverse, so no pivot is ever zero. */
void erasure_solve(uint8_t *const *spares, const int *rows, const int *places, int count, size_t size)
{
    uint8_t matrix[ERASURE_ROWS][ERASURE_ROWS] = {{0}};
    for (int r = 0; r < count; r++)
        for (int c = 0; c < count; c++)
            matrix[r][c] = share(rows[r], places[c]);
    for (int pivot = 0; pivot < count; pivot++)
        for (int n = 0; n < count; n++) {
            const int r = (pivot + n) % count;
            const uint8_t factor = n ? matrix[r][pivot] : inverse(matrix[r][pivot]) ^ 1;
            add_multiple(matrix[r], matrix[pivot], factor, (size_t)count);
            add_multiple(spares[r], spares[pivot], factor, size);
        }
}
