#include "line/v27/v27.h"

v27_scrambler v27_pattern(bool reverses[V27_PATTERN_PERIOD])
{
    v27_scrambler s = {.sent = 0x3C};                 /* the Recommendation's starting state, 0011110 */
    for (int bit = 0; bit < 3 * V27_PATTERN; bit++) { /* every third of the scrambled ones */
        const unsigned line_bit = 1 ^ v27_key(&s);
        v27_advance(&s, line_bit);
        if (bit % 3 == 0)
            reverses[bit / 3 % V27_PATTERN_PERIOD] = line_bit;
    }
    return s;
}

double v27_pulse(double time)
{
    const double t = time / V27_SYMBOL_SAMPLES, pi = TAU / 2;
    if (fabs(t) >= V27_PULSE_REACH)
        return 0;
    /* Written with sincs, the pulse has no points at which it is 0/0. */
    const double pulse = 0.5 * (sinc(t / 2) + sinc(t / 2 + 0.25) * cos(pi * t + pi / 4) +
                                sinc(t / 2 - 0.25) * cos(pi * t - pi / 4));
    return pulse * fmin(1, V27_PULSE_REACH - fabs(t));
}
