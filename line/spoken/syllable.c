#include "line/spoken/syllable.h"

#include "codec/random.h"

/* One output of the convolutional code goes for all its steps before the next begins, and the steps go in a
 * scattered order. So whatever has been heard is spread evenly over the header. */
int spoken_header_bit(uint32_t index, int slot, int count)
{
    enum { STRIDE = 55 };
    const int steps = count / CONVOLUTIONAL_OUTPUTS;
    const int each = spoken_header_end(index) - SPOKEN_MARK_SLOTS;
    const int turn = ((int)index * each + slot - SPOKEN_MARK_SLOTS) % count;
    return CONVOLUTIONAL_OUTPUTS * (STRIDE * turn % steps) + turn / steps;
}

static rng scrambler_of(uint32_t index)
{
    return (rng){.state = (uint64_t)(index + 1) << 32};
}

void spoken_scrambler(uint32_t index, uint8_t bits[SPOKEN_BITS])
{
    rng r = scrambler_of(index);
    uint64_t word = 0;
    for (int slot = 0; slot < SPOKEN_BITS; slot++) {
        if (slot % 64 == 0)
            word = rng_next(&r);
        bits[slot] = word >> slot % 64 & 1;
    }
}

uint16_t spoken_mark(uint32_t index)
{
    rng r = scrambler_of(index);
    return (uint16_t)(rng_next(&r) % (1U << SPOKEN_MARK_SLOTS));
}
