#include "line/sstv/tone_canceller.h"

enum {
    N = CANCELLER_WINDOW,
    BLOCK = 64, /* 16 ms, over which the envelope and the amplitudes are taken */
    BLOCKS = N / BLOCK,
    SMOOTHING = 6, /* blocks either side, for an amplitude: a whistle may so wander by 2 Hz */
    ROUNDS = 4,
    MOST_REFUSALS = 4,
    PEAK_BINS = 4, /* either side */
};
/* No picture has its levels outside this band, however it is tuned. */
#define LOWEST_PICTURE_HZ 550
#define HIGHEST_PICTURE_HZ 2850
#define LEAST_SHARE 0.002F /* of the power. A weaker tone costs nothing that shows */
#define LEAST_PEAK 16.0F   /* over the bins around it; noise reaches 10 */
/* How much the envelope may worsen, against how much it improves. The first keeps a blank picture in PD 240,
 * whose pulses are 2 % of the time, down to 5 dB of SNR. The second is for a tone that is known, or out of
 * the band. */
#define MOST_HARM 0.04F
#define MOST_HARM_IF_LIKELY 0.6F

typedef struct {
    double step;
    cplx amplitudes[BLOCKS]; /* at the middle of each block */
} fitted_tone;

/* One block of a tone that starts at phase 0. */
static void make_carrier(double step, cplx carrier[BLOCK])
{
    const cplx turn = phasor(step);
    carrier[0] = 1;
    for (int i = 1; i < BLOCK; i++)
        carrier[i] = carrier[i - 1] * turn;
}

/* Adds `sign` times a tone whose amplitude changes evenly between blocks. */
static void add_tone(cplx *z, double step, const cplx *amplitudes, float sign)
{
    cplx carrier[BLOCK];
    make_carrier(step, carrier);
    for (int b = 0; b < BLOCKS; b++) {
        const cplx start = sign * phasor(step * b * BLOCK), middle = start * amplitudes[b];
        for (int half = 0; half < 2; half++) {
            const cplx change = start * amplitudes[clamp_int(b + 2 * half - 1, 0, BLOCKS - 1)] - middle;
            for (int i = half * BLOCK / 2; i < (half + 1) * BLOCK / 2; i++)
                z[b * BLOCK + i] +=
                    carrier[i] * (middle + change * (fabsf((float)i - (BLOCK - 1) / 2.0F) / BLOCK));
        }
    }
}

static void project(const cplx *z, double step, cplx *means)
{
    cplx carrier[BLOCK];
    make_carrier(-step, carrier);
    for (int b = 0; b < BLOCKS; b++) {
        cplx sum = 0;
        for (int i = 0; i < BLOCK; i++)
            sum += z[b * BLOCK + i] * carrier[i];
        means[b] = sum * phasor(-step * b * BLOCK) / BLOCK;
    }
}

static cplx sum_of(const cplx *values, int from, int to)
{
    cplx sum = 0;
    for (int i = from; i < to; i++)
        sum += values[i];
    return sum;
}

/* The constant tone that fits best near that step. */
static fitted_tone fit(const cplx *z, double step)
{
    fitted_tone tone;
    for (int round = 0; round < 3; round++) {
        project(z, tone.step = step, tone.amplitudes);
        step += cargf(sum_of(tone.amplitudes, BLOCKS / 2, BLOCKS) *
                      conjf(sum_of(tone.amplitudes, 0, BLOCKS / 2))) /
                (N / 2.0);
    }
    const cplx mean = sum_of(tone.amplitudes, 0, BLOCKS) / BLOCKS;
    for (int b = 0; b < BLOCKS; b++)
        tone.amplitudes[b] = mean;
    return tone;
}

static float envelope_variance(const cplx *z, float *mean)
{
    float sum = 0, squares = 0;
    for (int i = 0; i < BLOCK; i++) {
        sum += power_of(z[i]) / BLOCK;
        squares += power_of(z[i]) * power_of(z[i]) / BLOCK;
    }
    *mean = sum;
    return squares - sum * sum;
}

/* Takes the tone out of `z` if it is foreign. A block with too little power to hold it counts as a beat. */
static bool try_tone(cplx *z, const fitted_tone *tone, float most_harm)
{
    cplx without[N];
    memcpy(without, z, sizeof without);
    add_tone(without, tone->step, tone->amplitudes, -1);
    const float power = power_of(tone->amplitudes[0]);
    float harm = 0, good = 0;
    for (int b = 0; b < BLOCKS; b++) {
        float before, after;
        const float change =
            envelope_variance(without + b * BLOCK, &after) - envelope_variance(z + b * BLOCK, &before);
        harm += fmaxf(change, 0) + (before < power / 20 ? power * power / 10 : 0);
        good += fmaxf(-change, 0);
    }
    if (!(harm < most_harm * good))
        return false;
    memcpy(z, without, sizeof without);
    return true;
}

static bool is_likely(const tone_canceller *c, double step)
{
    const double hz = SSTV_MIDDLE_HZ + step / TAU * IQ_RATE_HZ;
    bool known = false;
    for (int i = 0; i < c->count; i++)
        known |= fabs(step - c->tones[i].step) < TAU / N;
    return known || hz < LOWEST_PICTURE_HZ || hz > HIGHEST_PICTURE_HZ;
}

/* Under a Hann window, made from neighbouring bins. Returns their sum. */
static float take_spectrum(const tone_canceller *c, const cplx *z, float *powers)
{
    cplx bins[N];
    fft_run(c->transform, z, bins);
    float sum = 0;
    for (int k = 0; k < N; k++)
        sum += powers[k] = power_of(bins[k] - (bins[(k + N - 1) % N] + bins[(k + 1) % N]) / 2);
    return sum;
}

/* The strongest bin that stands clear of most of those around it, or -1. */
static int find_peak(const float *powers, float least, const int *refused, int refusals)
{
    enum { AROUND = 24 };
    int best = -1;
    for (int k = 0; k < N; k++) {
        if (powers[k] <= least)
            continue;
        int far_below = 0;
        for (int i = 0; i < 2 * AROUND; i++)
            far_below += powers[k] > LEAST_PEAK * powers[(unsigned)(k + N + i - AROUND) % N];
        bool fresh = true;
        for (int i = 0; i < refusals; i++)
            fresh &= (k - refused[i] + N + PEAK_BINS) % N > 2 * PEAK_BINS;
        if (fresh && far_below > AROUND)
            least = powers[best = k];
    }
    return best;
}

static int find_tones(const tone_canceller *c, cplx *z, fitted_tone *tones)
{
    float powers[N], total = take_spectrum(c, z, powers);
    int count = 0, refusals = 0, refused[MOST_REFUSALS];
    for (int k; count < CANCELLER_MOST_TONES && refusals < MOST_REFUSALS &&
                (k = find_peak(powers, LEAST_SHARE * total, refused, refusals)) >= 0;) {
        tones[count] = fit(z, TAU * (k < N / 2 ? k : k - N) / N);
        if (try_tone(z, &tones[count], is_likely(c, tones[count].step) ? MOST_HARM_IF_LIKELY : MOST_HARM)) {
            count++;
            total = take_spectrum(c, z, powers);
        } else {
            refused[refusals++] = k;
        }
    }
    return count;
}

/* Half of what is left of a tone moves the envelope, and half the phase; hence the 2. */
static void follow_amplitude(cplx *z, fitted_tone *tone)
{
    cplx ripple[N], means[BLOCKS], changes[BLOCKS];
    for (int b = 0; b < N; b += BLOCK) {
        float sizes[BLOCK], mean = 0;
        for (int i = 0; i < BLOCK; i++)
            mean += (sizes[i] = sqrtf(power_of(z[b + i])) + 1e-20F) / BLOCK;
        for (int i = 0; i < BLOCK; i++)
            ripple[b + i] = 2 * z[b + i] * (1 - mean / sizes[i]);
    }
    project(ripple, tone->step, means);
    for (int b = 0; b < BLOCKS; b++) {
        const int from = max_int(b - SMOOTHING, 0), to = min_int(b + SMOOTHING + 1, BLOCKS);
        tone->amplitudes[b] += changes[b] = sum_of(means, from, to) / (float)(to - from);
    }
    add_tone(z, tone->step, changes, -1);
}

/* Gives the tone as it is at the end of the window. */
static steady_tone carry_on(const fitted_tone *tone)
{
    enum { PART = BLOCKS / 4 };
    const cplx last = sum_of(tone->amplitudes, BLOCKS - PART, BLOCKS) / PART;
    const double more = cargf(last * conjf(sum_of(tone->amplitudes, BLOCKS - 2 * PART, BLOCKS - PART))) /
                        (double)(PART * BLOCK);
    return (steady_tone){.step = tone->step + more,
                         .next = last * phasor(tone->step * N + more * PART * BLOCK / 2),
                         .turn = phasor(tone->step + more)};
}

static void analyse(tone_canceller *c, iq_buffer *t)
{
    cplx z[N];
    fitted_tone tones[CANCELLER_MOST_TONES];
    memcpy(z, c->heard, sizeof z);
    const int count = find_tones(c, z, tones);
    for (int i = 0; i < ROUNDS * count; i++)
        follow_amplitude(z, &tones[i % count]);
    /* What has been cleaned of a tone that has since stopped is left as it is. */
    const int64_t kept = t->end - t->first, most = count < c->count ? CANCELLER_HOP : N;
    const size_t length = (size_t)(kept < most ? kept : most);
    if (count || c->count)
        memcpy(t->samples + kept - length, z + N - length, length * sizeof *z);
    for (c->count = 0; c->count < count; c->count++)
        c->tones[c->count] = carry_on(&tones[c->count]);
}

void tone_canceller_add(tone_canceller *c, iq_buffer *t, cplx sample)
{
    c->heard[N - CANCELLER_HOP + c->fresh++] = sample;
    for (steady_tone *tone = c->tones; tone < c->tones + c->count; tone++) {
        sample -= tone->next;
        tone->next *= tone->turn;
    }
    t->samples[t->end++ - t->first] = sample;
    if (c->fresh < CANCELLER_HOP)
        return;
    analyse(c, t);
    memmove(c->heard, c->heard + CANCELLER_HOP, (N - CANCELLER_HOP) * sizeof *c->heard);
    c->fresh = 0;
}
