#include "line/sstv/room.h"

#include <stdlib.h>

#include "line/fft.h"

/* The lengths and the rounds are set by the PSNR of Robot 36 in two measured rooms: half the taps lose 4 dB
 * across a desk, and more rounds gain nothing. */
enum {
    TAPS_AFTER = 1024,
    TAPS_BEFORE = 256,
    WINDOW = 2 * TAPS_AFTER,
    BLOCK = 2 * WINDOW,
    ROUNDS = 30,
    MOST_WINDOWS = 140,
    LEAST_SAMPLES = 16 * (TAPS_AFTER + TAPS_BEFORE), /* With fewer, the taps would fit the noise. */
    ECHO_PULSES = 6, /* the lengths of a pulse, after it, in which echoes are sought */
};
#define LEAST_ECHO 0.01 /* of the pulse's power. A picture's own sidebands reach about a tenth of that. */
#define MOMENTUM 0.8F
#define FLOOR 1e-3F    /* of the mean power, so that an empty band is not amplified */
#define MOST_LEFT 0.85 /* of the envelope's unsteadiness, if the equaliser is to be used */

typedef struct {
    fft *window_forward, *window_inverse, *block_forward, *block_inverse;
    float shape[WINDOW], power[WINDOW];
    cplx weights[WINDOW], response[BLOCK];
    cplx block[BLOCK], spectrum[BLOCK], heard[WINDOW], sums[WINDOW];
} equaliser;

static cplx tone_in(const iq_buffer *t, double from, int length, double hz, int pulses_later)
{
    cplx z[ECHO_PULSES * IQ_MOST_SYNC + IQ_MOST_SYNC], sum = 0;
    iq_copy(t, llround(from), (pulses_later + 1) * length, hz, z);
    for (int i = 0; i < length; i++) /* Hann's window keeps the picture's own tones out. */
        sum += z[pulses_later * length + i] * (1 - cosf((float)TAU * ((float)i + 0.5F) / (float)length));
    return sum;
}

bool room_has_echoes(const iq_buffer *t, const track *k)
{
    const int length = max_int(sync_length(k->start.mode), 9 * IQ_MS);
    double pulses = 0, echoes = 0;
    for (int later = 2; later <= ECHO_PULSES; later++) {
        double complex sum = 0;
        double chance = 0; /* what the sum's power would be if the phases were at random */
        pulses = 0;
        for (const line_mark *mark = k->marks; mark < k->marks + k->count; mark++) {
            const double hz = SSTV_SYNC_HZ + mark->offset_hz;
            const cplx pulse = tone_in(t, mark->time, length, hz, 0);
            const cplx product = tone_in(t, mark->time, length, hz, later) * conjf(pulse);
            sum += product;
            chance += (double)cabsf(product) * cabsf(product);
            pulses += power_of(pulse);
        }
        echoes += cabs(sum) * cabs(sum) - 2 * chance;
    }
    return echoes > LEAST_ECHO * pulses * pulses;
}

/* Gives WINDOW samples from there on, equalised. They last until the next call. */
static cplx *filter(equaliser *e, const iq_buffer *t, int64_t from)
{
    iq_copy(t, from - TAPS_AFTER, BLOCK, SSTV_MIDDLE_HZ, e->block);
    fft_run(e->block_forward, e->block, e->spectrum);
    for (int i = 0; i < BLOCK; i++)
        e->spectrum[i] *= e->response[i];
    fft_run(e->block_inverse, e->spectrum, e->block);
    return e->block + TAPS_AFTER;
}

/* Returns how unsteady the envelope is as it stands: its variance over its mean square. */
static double add_window(equaliser *e, const iq_buffer *t, int64_t from)
{
    cplx *z = filter(e, t, from);
    double sizes = 0, powers = 1e-30;
    for (int i = 0; i < WINDOW; i++) {
        const float size = sqrtf(power_of(z[i]));
        sizes += size;
        powers += size * size;
        z[i] *= e->shape[i] / (size + 1e-12F);
    }
    fft_run(e->window_forward, z, e->spectrum);
    iq_copy(t, from, WINDOW, SSTV_MIDDLE_HZ, e->block);
    for (int i = 0; i < WINDOW; i++)
        e->block[i] *= e->shape[i];
    fft_run(e->window_forward, e->block, e->heard);
    for (int i = 0; i < WINDOW; i++) {
        e->sums[i] += e->spectrum[i] * conjf(e->heard[i]);
        e->power[i] += power_of(e->heard[i]);
    }
    return 1 - sizes * sizes / (WINDOW * powers);
}

static void renew_response(equaliser *e, float momentum)
{
    float mean = 1e-30F;
    for (int i = 0; i < WINDOW; i++)
        mean += e->power[i] / WINDOW;
    for (int i = 0; i < WINDOW; i++) {
        const cplx weight = e->sums[i] / (e->power[i] + FLOOR * mean);
        e->sums[i] = (weight + momentum * (weight - e->weights[i])) / ((float)WINDOW * BLOCK);
        e->weights[i] = weight;
    }
    fft_run(e->window_inverse, e->sums, e->heard);
    memset(e->block, 0, sizeof e->block);
    memcpy(e->block, e->heard, TAPS_AFTER * sizeof(cplx));
    memcpy(e->block + BLOCK - TAPS_BEFORE, e->heard + WINDOW - TAPS_BEFORE, TAPS_BEFORE * sizeof(cplx));
    fft_run(e->block_forward, e->block, e->response);
}

static bool train(equaliser *e, const iq_buffer *t, int64_t from, int count)
{
    const int windows = min_int(2 * count / WINDOW - 1, MOST_WINDOWS);
    double at_first = 0, unsteadiness = 0;
    for (int i = 0; i < WINDOW; i++)
        e->shape[i] = sinf((float)TAU / 2 * (float)i / WINDOW);
    for (int i = 0; i < BLOCK; i++)
        e->response[i] = 1.0F / BLOCK;
    for (int round = 0; round < ROUNDS; round++) {
        memset(e->sums, 0, sizeof e->sums);
        memset(e->power, 0, sizeof e->power);
        unsteadiness = 0;
        for (int i = 0; i < windows; i++)
            unsteadiness += add_window(e, t, from + (int64_t)i * (count - WINDOW) / (windows - 1));
        at_first = round ? at_first : unsteadiness;
        renew_response(e, round > 2 ? MOMENTUM : 0);
    }
    return unsteadiness < MOST_LEFT * at_first;
}

/* The sound keeps its power. */
static bool apply(equaliser *e, iq_buffer *t, int64_t from, int count)
{
    cplx *clean = malloc((size_t)count * sizeof *clean), *heard = t->samples + (from - t->first);
    if (!clean)
        return false;
    for (int at = 0; at < count; at += WINDOW)
        memcpy(clean + at, filter(e, t, from + at), (size_t)min_int(WINDOW, count - at) * sizeof *clean);
    double before = 0, after = 1e-30;
    for (int i = 0; i < count; i++) {
        before += power_of(heard[i]);
        after += power_of(clean[i]);
    }
    for (int i = 0; i < count; i++)
        heard[i] = clean[i] * (float)sqrt(before / after);
    free(clean);
    return true;
}

bool room_equalise(iq_buffer *t, const track *k)
{
    const double start = k->marks[0].time - sync_place(k->start.mode) - IQ_MOST_SYNC;
    const int64_t from = llround(fmax(start, (double)t->first));
    const int count = (int)(fmin(track_end(k) + 3 * SSTV_MARK_MS * IQ_MS, (double)t->end) - (double)from);
    equaliser *e = count >= LEAST_SAMPLES ? calloc(1, sizeof *e) : NULL;
    if (!e)
        return false;
    const bool done = (e->window_forward = fft_create(WINDOW, false, NULL)) &&
                      (e->window_inverse = fft_create(WINDOW, true, NULL)) &&
                      (e->block_forward = fft_create(BLOCK, false, NULL)) &&
                      (e->block_inverse = fft_create(BLOCK, true, NULL)) && train(e, t, from, count) &&
                      apply(e, t, from, count);
    fft_destroy(e->window_forward);
    fft_destroy(e->window_inverse);
    fft_destroy(e->block_forward);
    fft_destroy(e->block_inverse);
    free(e);
    return done;
}
