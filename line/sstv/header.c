#include "line/sstv/header.h"

#include <stdlib.h>

enum { BIT = SSTV_BIT_MS * IQ_MS, HOPS_A_BIT = 6, HOP = BIT / HOPS_A_BIT, LEADER_BITS = 8, MOST_GAPS = 1 };
#define BIN_HZ ((double)IQ_RATE_HZ / HEADER_FFT)
#define SPEED_BINS ((int)(MOST_SPEED_ERROR * SSTV_MIDDLE_HZ / BIN_HZ))
#define USUAL_OFFSET_HZ 200 /* further off, a flat picture may look like a weak header */
#define LEAST_SHARE 0.1F    /* about -8 dB of SNR; white noise has 0.01 */
#define WEAKEST_BIT 0.125F  /* of the data bits' mean; it holds for the start and stop bits too */
/* These are bounds on the mean share in a header's windows. Above the first, no bit is in doubt. Above the
 * second, the header was alone. */
#define SURE_SCORE 0.35F
#define CLEAR_SCORE 0.6F

/* The leader's place, in bins from 1900 Hz, the side of it that the bits are on, and how fast it is played.
 */
typedef struct {
    int bin, sign;
    float speed;
} tuning;

static void add_hop(header_reader *h, const iq_buffer *t)
{
    cplx in[HEADER_FFT] = {0}, out[HEADER_FFT];
    iq_copy(t, ++h->hops * HOP - BIT, BIT, SSTV_MIDDLE_HZ, in);
    float energy = 1e-12F;
    for (int i = 0; i < BIT; i++)
        energy += power_of(in[i]);
    fft_run(h->transform, in, out);
    for (int i = 0; i < HEADER_FFT; i++)
        h->shares[h->hops % HEADER_KEPT][i] = power_of(out[i]) * (1 / (BIT * energy));
}

static inline float share(const header_reader *h, int bits_ago, int hz, tuning at)
{
    const int bin = at.bin - at.sign * (int)((float)((SSTV_MIDDLE_HZ - hz) / BIN_HZ) * at.speed + 0.5F);
    const int hops_ago = (int)((float)(bits_ago * HOPS_A_BIT) / at.speed + 0.5F);
    return h->shares[(h->hops + HEADER_KEPT - hops_ago) % HEADER_KEPT][(bin + HEADER_FFT) % HEADER_FFT];
}

/* Scores a header of so many bits that ends now. It gives 0 if there is none. */
static float score(const header_reader *h, tuning at, int count, int *bits)
{
    const float start = share(h, count + 1, SSTV_SYNC_HZ, at), stop = share(h, 0, SSTV_SYNC_HZ, at);
    if (start + stop < LEAST_SHARE)
        return 0;
    float leader = 0, data = 0, weakest = 1;
    for (int i = 0; i < LEADER_BITS; i++)
        leader += share(h, count + 2 + i, SSTV_MIDDLE_HZ, at) / LEADER_BITS;
    int gaps = 0; /* a picture can pass for a leader on the whole, but seldom all along */
    for (int i = 0; i < LEADER_BITS && leader > LEAST_SHARE; i++)
        gaps += share(h, count + 2 + i, SSTV_MIDDLE_HZ, at) < leader / 3;
    for (int i = *bits = 0; i < count && leader > LEAST_SHARE && gaps <= MOST_GAPS; i++) {
        const float one = share(h, count - i, SSTV_ONE_HZ, at), zero = share(h, count - i, SSTV_ZERO_HZ, at);
        *bits |= (one > zero) << i;
        data += fabsf(one - zero) / (float)count;
        weakest = fminf(weakest, fabsf(one - zero));
    }
    if (data < LEAST_SHARE || fminf(weakest, fminf(start, stop)) < WEAKEST_BIT * data ||
        ((*bits & 0xFF) == SSTV_LONG_CODE) != (count == 16))
        return 0;
    const float mean = (leader + start + stop + 8 * data) / 11;
    return fminf(weakest, fminf(start, stop)) > data / 2 ? mean : fminf(mean, SURE_SCORE);
}

/* Some senders have the parity wrong, so it counts only where a bit may be in doubt. */
static const sstv_mode *mode_of(int bits, int code, bool sure)
{
    for (const sstv_mode *m = sstv_modes; m < sstv_modes + SSTV_MODES; m++)
        if (m->code == code && (sure || code > 0xFF || __builtin_parity((unsigned)bits) == m->odd_parity))
            return m;
    return NULL;
}

static void try_tuning(header_reader *h, tuning at)
{
    /* Most tunings have a stop bit that score() would refuse. */
    if (share(h, 0, SSTV_SYNC_HZ, at) < WEAKEST_BIT * LEAST_SHARE)
        return;
    for (int count = 8; count <= 16; count += 8) {
        int bits = 0;
        const float got = score(h, at, count, &bits);
        if (got <= h->best_score)
            continue;
        const int code = count == 8 ? bits & 0x7F : bits;
        const sstv_mode *m = mode_of(bits, code, got > SURE_SCORE);
        const bool unusual =
            !m || !code || at.sign < 0 || at.speed != 1 || abs(at.bin) * BIN_HZ > USUAL_OFFSET_HZ;
        if (unusual && got <= SURE_SCORE)
            continue;
        const double offset_hz = at.sign * (SSTV_MIDDLE_HZ + at.bin * BIN_HZ) - SSTV_MIDDLE_HZ -
                                 (at.speed - 1) * (SSTV_MIDDLE_HZ - SSTV_SYNC_HZ);
        h->best = (sstv_start){.mode = m,
                               .time = (double)(h->hops * HOP),
                               .length = m ? line_length(m) : 0,
                               .offset_hz = offset_hz,
                               .headed = true,
                               .clear = got > CLEAR_SCORE};
        h->best_code = code;
        h->best_score = got;
    }
}

int header_read(header_reader *h, const iq_buffer *t, int64_t until, sstv_start *start)
{
    if (h->hops < t->first / HOP)
        h->hops = t->first / HOP;
    while (h->best_score == 0 || (double)(h->hops * HOP) < h->best.time + 2 * BIT) {
        if ((h->hops + 1) * HOP > until)
            return NO_CODE;
        add_hop(h, t);
        for (int bin = (int)(-MOST_OFFSET_HZ / BIN_HZ); bin <= MOST_OFFSET_HZ / BIN_HZ; bin++)
            try_tuning(h, (tuning){.bin = bin, .sign = 1, .speed = 1});
        /* A speed moves the leader too. One that moves it by two bins or less passes for mistuning. */
        for (int bin = -SPEED_BINS; bin <= SPEED_BINS; bin++)
            if (abs(bin) > 2)
                try_tuning(
                    h, (tuning){.bin = bin, .sign = 1, .speed = (float)(1 + bin * BIN_HZ / SSTV_MIDDLE_HZ)});
        for (int bin = (int)((LEAST_MIRROR_HZ - 2 * SSTV_MIDDLE_HZ) / BIN_HZ);
             bin <= (MOST_MIRROR_HZ - 2 * SSTV_MIDDLE_HZ) / BIN_HZ; bin++)
            try_tuning(h, (tuning){.bin = bin, .sign = -1, .speed = 1});
    }
    *start = h->best;
    if (start->mode && sync_place(start->mode) > 0) /* Scottie's starting pulse may be left out */
        start->time += sync_place(start->mode) + sync_length(start->mode) / 2.0;
    h->best_score = 0;
    return h->best_code;
}
