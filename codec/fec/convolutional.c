#include "codec/fec/convolutional.h"

#include <string.h>

enum { STATES = 256, OUTPUTS = CONVOLUTIONAL_OUTPUTS };

/* The four coded bits of a register of nine, whose lowest bit is the newest. The polynomials are the usual
 * ones for this rate and length, as in cdma2000. */
static unsigned outputs_of(unsigned reg)
{
    static const unsigned polynomials[OUTPUTS] = {0765, 0671, 0513, 0473};
    unsigned outputs = 0;
    for (int i = 0; i < OUTPUTS; i++)
        outputs |= (unsigned)__builtin_parity(reg & polynomials[i]) << i;
    return outputs;
}

void convolutional_encode(const uint8_t *data, int bytes, uint8_t *bits)
{
    unsigned reg = 0;
    for (int step = 0; step < CONVOLUTIONAL_STEPS(bytes); step++) {
        const unsigned bit = step / 8 < bytes ? (unsigned)data[step / 8] >> (7 - step % 8) & 1U : 0;
        reg = (reg << 1 | bit) % (2 * STATES);
        for (int i = 0; i < OUTPUTS; i++)
            bits[OUTPUTS * step + i] = outputs_of(reg) >> i & 1;
    }
}

void convolutional_decode(const float *llrs, uint8_t *data, int bytes)
{
    uint8_t outputs[2 * STATES], oldest_bits[CONVOLUTIONAL_STEPS(CONVOLUTIONAL_MOST_BYTES)][STATES];
    float costs[2][STATES];
    for (unsigned reg = 0; reg < 2 * STATES; reg++)
        outputs[reg] = (uint8_t)outputs_of(reg);
    for (int state = 0; state < STATES; state++)
        costs[0][state] = state ? 1e9F : 0;
    for (int step = 0; step < CONVOLUTIONAL_STEPS(bytes); step++) {
        float branches[1 << OUTPUTS] = {0};
        for (int word = 0; word < COUNT(branches); word++)
            for (int i = 0; i < OUTPUTS; i++)
                branches[word] += word >> i & 1 ? llrs[OUTPUTS * step + i] : 0;
        const float *before = costs[step % 2];
        for (int state = 0; state < STATES; state++) {
            const float by_zero = before[state / 2] + branches[outputs[state]],
                        by_one = before[(state + STATES) / 2] + branches[outputs[state + STATES]];
            oldest_bits[step][state] = by_one < by_zero;
            costs[(step + 1) % 2][state] = min_float(by_zero, by_one);
        }
    }
    memset(data, 0, (unsigned)bytes);
    for (int step = CONVOLUTIONAL_STEPS(bytes) - 1, state = 0; step >= 0; step--) {
        if (step / 8 < bytes)
            data[step / 8] |= (uint8_t)((state & 1) << (7 - step % 8));
        state = (state + oldest_bits[step][state] * STATES) / 2;
    }
}
