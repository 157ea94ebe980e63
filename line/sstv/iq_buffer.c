#include "line/sstv/iq_buffer.h"

void iq_trim(iq_buffer *t, int64_t from)
{
    if (from - t->first < IQ_IDLE / 2)
        return;
    memmove(t->samples, t->samples + (from - t->first), (size_t)(t->end - from) * sizeof(cplx));
    t->first = from;
}

void iq_copy(const iq_buffer *t, int64_t from, int count, double hz, cplx *out)
{
    const cplx step = phasor(-TAU * (hz - SSTV_MIDDLE_HZ) / IQ_RATE_HZ);
    cplx turn = 1;
    for (int i = 0; i < count; i++, turn *= step)
        out[i] = from + i >= t->first && from + i < t->end ? turn * t->samples[from + i - t->first] : 0;
}

void iq_tone(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares)
{
    cplx z[IQ_MOST_LINE + IQ_MOST_SYNC];
    iq_copy(t, from, count + length - 1, hz, z);
    double complex sum = 0;
    double energy = 1e-12;
    for (int i = 0; i < count + length - 1; i++) {
        sum += z[i];
        energy += power_of(z[i]);
        if (i < length - 1)
            continue;
        shares[i + 1 - length] = (float)clamp(power_of((cplx)sum) / (length * energy), 0, 1);
        sum -= z[i + 1 - length];
        energy -= power_of(z[i + 1 - length]);
    }
}

double iq_mistuning(const iq_buffer *t, int64_t from, int count, double hz)
{
    cplx z[IQ_MOST_SYNC], halves[2] = {0};
    const int half = count / 2;
    iq_copy(t, from, count, hz, z);
    for (int i = 0; i < half; i++) {
        halves[0] += z[i];
        halves[1] += z[count - half + i];
    }
    return cargf(halves[1] * conjf(halves[0])) / TAU * IQ_RATE_HZ / (count - half);
}
