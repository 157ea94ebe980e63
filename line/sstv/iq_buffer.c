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
    const cplx step = phasor(-TAU * (fabs(hz) - SSTV_MIDDLE_HZ) / IQ_RATE_HZ);
    cplx turn = 1;
    for (int i = 0; i < count; i++, turn *= step)
        out[i] = from + i >= t->first && from + i < t->end ? turn * t->samples[from + i - t->first] : 0;
    for (int i = 0; hz < 0 && i < count; i++)
        out[i] = conjf(out[i]);
}

void iq_tone_powers(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares,
                    float *powers)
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
        if (powers)
            powers[i + 1 - length] = power_of((cplx)sum);
        sum -= z[i + 1 - length];
        energy -= power_of(z[i + 1 - length]);
    }
}

void iq_tone(const iq_buffer *t, int64_t from, int count, int length, double hz, float *shares)
{
    iq_tone_powers(t, from, count, length, hz, shares, NULL);
}

float iq_sync_share(const iq_buffer *t, const sstv_mode *m, double time, int reach, double offset_hz)
{
    float shares[2 * IQ_MOST_REACH + 1] = {0}, most = 0;
    const int count = 2 * reach + 1;
    iq_tone(t, llround(time) - reach, count, sync_length(m), SSTV_SYNC_HZ + offset_hz, shares);
    for (int i = 0; i < count; i++)
        most = fmaxf(most, shares[i]);
    return most;
}

float iq_prominence(const float *powers, int count, int length, int at)
{
    float sum = 1e-20F, others = 0;
    for (int i = 0; i < count; i++) {
        const bool apart = i < at - length || i > at + length;
        sum += apart ? powers[i] : 0;
        others += (float)apart;
    }
    return fminf(powers[at] * others / sum, MOST_PROMINENCE);
}

double steadiness_of(const cplx *z, int count)
{
    double second = 0, fourth = 0;
    for (int i = 0; i < count; i++) {
        const double power = power_of(z[i]);
        second += power;
        fourth += power * power;
    }
    return second > 0 ? sqrt(clamp(2 - fourth * count / (second * second), 0, 1)) : 0;
}

double iq_steadiness(const iq_buffer *t, int64_t from, int count)
{
    const int64_t first = from < t->first ? t->first : from,
                  end = from + count < t->end ? from + count : t->end;
    return first < end ? steadiness_of(t->samples + (first - t->first), (int)(end - first)) : 0;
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
