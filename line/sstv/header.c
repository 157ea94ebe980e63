#include "line/sstv/header.h"

enum {
    BIT = SSTV_BIT_MS * IQ_MS,
    HOPS_A_BIT = 6,
    HOP = BIT / HOPS_A_BIT,
    BITS = 10,
    LEADER_BITS = 8,
    LOWEST_HZ = 850,
    MOST_OFFSET = 13
};
#define BIN_HZ ((double)IQ_RATE_HZ / HEADER_FFT)
#define LEAST_SHARE 0.1F /* about -8 dB of SNR; noise has 0.01 */

#define CLEAR_SCORE (0.6F * 11) /* of the 11 windows' worth that a score adds up */

static void add_hop(header_reader *h, const iq_buffer *t)
{
    cplx in[HEADER_FFT] = {0}, out[HEADER_FFT];
    iq_copy(t, ++h->hops * HOP - BIT, BIT, LOWEST_HZ, in);
    float energy = 1e-12F;
    for (int i = 0; i < BIT; i++)
        energy += power_of(in[i]);
    fft_run(h->transform, in, out);
    for (int i = 0; i < HEADER_BINS; i++)
        h->shares[h->hops % HEADER_KEPT][i] = power_of(out[i]) / (BIT * energy);
}

static float share(const header_reader *h, int bits_ago, int hz, int offset)
{
    return h->shares[(h->hops + HEADER_KEPT - bits_ago * HOPS_A_BIT) % HEADER_KEPT]
                    [(int)((hz - LOWEST_HZ) / BIN_HZ + 0.5) + offset];
}

/* For a header that ends now. Sets the mode only if it is one. */
static float score(const header_reader *h, int offset, const sstv_mode **mode)
{
    const float framing = share(h, 0, SSTV_SYNC_HZ, offset) + share(h, BITS - 1, SSTV_SYNC_HZ, offset);
    if (framing < LEAST_SHARE)
        return 0;
    float leader = 0, data = 0, weakest = 1;
    int bits = 0;
    for (int i = 0; i < LEADER_BITS; i++)
        leader += share(h, BITS + i, SSTV_MIDDLE_HZ, offset) / LEADER_BITS;
    for (int i = 0; i < 8; i++) {
        const float one = share(h, 8 - i, SSTV_ONE_HZ, offset), zero = share(h, 8 - i, SSTV_ZERO_HZ, offset);
        bits |= (one > zero) << i;
        data += fabsf(one - zero) / 8;
        weakest = fminf(weakest, fabsf(one - zero));
    }
    for (int i = 0; i < SSTV_MODES && leader > LEAST_SHARE && data > LEAST_SHARE && weakest > data / 8 &&
                    !__builtin_parity((unsigned)bits);
         i++)
        if (sstv_modes[i].code == (bits & 0x7F))
            *mode = &sstv_modes[i];
    return leader + framing + 8 * data;
}

bool header_read(header_reader *h, const iq_buffer *t, sstv_start *start)
{
    if (h->hops < t->first / HOP)
        h->hops = t->first / HOP;
    while ((h->hops + 1) * HOP <= t->end) {
        add_hop(h, t);
        for (int offset = -MOST_OFFSET; offset <= MOST_OFFSET; offset++) {
            const sstv_mode *m = NULL;
            const float got = score(h, offset, &m);
            if (!m || got <= h->best_score)
                continue;
            h->best = (sstv_start){m,    (double)(h->hops * HOP), line_length(m), offset * BIN_HZ,
                                   true, got > CLEAR_SCORE};
            h->best_score = got;
        }
    }
    if (!h->best.mode || (double)t->end < h->best.time + 2 * BIT)
        return false;
    *start = h->best;
    const double place = sync_place(start->mode);
    start->time +=
        place > 0 ? place + sync_length(start->mode) / 2.0 : 0; /* Scottie's starting pulse may be left out */
    h->best.mode = NULL;
    h->best_score = 0;
    return true;
}
