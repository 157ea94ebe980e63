#include "line/ofdm/decoder.h"

#define MOST_LLR 25.0F /* beyond which a level counts as LEAST_LIKELIHOOD, e^-25, so that no sum is 0 */
#define LEAST_LIKELIHOOD 1e-11F
#define MOST_EXTRINSIC 12 /* LLR: about as near to 1 as a float's probability can come */
/* Capacity over what the frame needs, below which even a better estimate cannot save it. */
#define HOPELESS 0.75

/* How likely each level of an axis is, against the likeliest. */
static void weigh_levels(const layout *l, float value, float precision, float *chances)
{
    const int count = 1 << l->mode->axis_bits;
    float least = INFINITY;
    for (int i = 0; i < count; i++) {
        chances[i] = precision * (value - l->levels[i]) * (value - l->levels[i]);
        least = min_float(least, chances[i]);
    }
    for (int i = 0; i < count; i++)
        chances[i] = chances[i] - least < MOST_LLR ? expf(least - chances[i]) : LEAST_LIKELIHOOD;
}

static void demap_axis(frame_decoder *d, int slot, const float *chances)
{
    const layout *l = &d->layout;
    for (int bit = 0; bit < l->mode->axis_bits; bit++) {
        float sums[2] = {0};
        for (int i = 0; i < 1 << l->mode->axis_bits; i++)
            sums[(i >> bit & 1) ^ l->flipped[slot + bit]] += chances[i];
        d->posteriors[l->bit_in[slot + bit]] = d->llrs[l->bit_in[slot + bit]] = logf(sums[0] / sums[1]);
    }
}

/* The mean of an axis, and its variance added to *sent_variance, once the code has had its say. */
static float soft_axis(const frame_decoder *d, int slot, float *chances, float *sent_variance)
{
    const layout *l = &d->layout;
    const int count = 1 << l->mode->axis_bits;
    float total = 1e-37F, mean = 0, square = 0;
    for (int bit = 0; bit < l->mode->axis_bits; bit++) {
        const int at = l->bit_in[slot + bit];
        const float one =
                        1 /
                        (1 + expf(clampf(d->posteriors[at] - d->llrs[at], -MOST_EXTRINSIC, MOST_EXTRINSIC))),
                    shares[2] = {1 - one, one};
        for (int i = 0; i < count; i++)
            chances[i] *= shares[(i >> bit & 1) ^ l->flipped[slot + bit]];
    }
    for (int i = 0; i < count; i++) {
        total += chances[i];
        mean += chances[i] * l->levels[i];
    }
    mean /= total;
    for (int i = 0; i < count; i++)
        square += chances[i] * (l->levels[i] - mean) * (l->levels[i] - mean);
    *sent_variance += square / total;
    return mean;
}

/* Goes over the data cells: from the sound to the bits or, if `back`, from the bits to what was sent. */
static void exchange(frame_decoder *d, bool back)
{
    const layout *l = &d->layout;
    channel *c = &d->channel;
    for (int cell = 0, slot = 0; cell < l->cells; cell++) {
        if (l->known[cell])
            continue;
        const cplx line = channel_at(c, cell / c->carriers, cell % c->carriers);
        const cplx value = c->heard[cell] * conjf(line) / (power_of(line) + 1e-9F);
        const float precision = power_of(line) / channel_noise_at(c, cell / c->carriers, cell % c->carriers);
        float means[2] = {0}, sent_variance = 0, chances[MOST_LEVELS];
        for (int axis = 0; axis < 2; axis++, slot += l->mode->axis_bits) {
            weigh_levels(l, axis ? cimagf(value) : crealf(value), precision, chances);
            if (back)
                means[axis] = soft_axis(d, slot, chances, &sent_variance);
            else
                demap_axis(d, slot, chances);
        }
        if (back) {
            c->sent[cell] = cplx_of(means[0], means[1]);
            c->sent_variance[cell] = sent_variance;
        }
    }
}

/* Returns the capacity in bits. */
static double measure(frame_decoder *d)
{
    const channel *c = &d->channel;
    double bits = 0, signal = 0, noise = 0;
    for (int t = 1; t < c->symbols; t++)
        for (int k = 0; k < c->carriers; k++) {
            const float power = power_of(channel_at(c, t, k));
            bits += log2f(1 + power / channel_noise_at(c, t, k));
            signal += power;
            noise += c->noise[k];
        }
    d->snr_db = power_to_db(signal / noise * c->carriers * OFDM_BASEBAND_HZ / d->layout.mode->size / BAND_HZ);
    d->quality_db = power_to_db(exp2(bits / (d->layout.cells - c->carriers)) - 1);
    return bits;
}

/* Moves the time to the mean of the paths, where the response is smoothest. */
static void centre(const channel *c, frame_sync *s)
{
    cplx slope = 0;
    for (int k = 1; k < c->carriers; k++)
        slope += c->response[k] * conjf(c->response[k - 1]);
    s->time -= cargf(slope) / TAU * 2 * s->mode->size;
}

static void estimate(frame_decoder *d, const cell_reader *r, frame_sync *s, bool afresh, int rounds)
{
    channel *c = &d->channel;
    cells_read(r, s, s->symbols + 1, c);
    if (afresh)
        channel_reset(c);
    memset(c->drift, 0, sizeof c->drift);
    while (rounds--)
        channel_fit(c, s);
}

bool frame_decode(frame_decoder *d, const cell_reader *r, frame_sync *s)
{
    static const int iterations[] = {8, 10, 15, 25, 50};
    const layout *l = &d->layout;
    if (!layout_set(&d->layout, s->mode, s->symbols))
        return false;
    for (int i = 0; i < l->cells; i++) {
        d->channel.sent[i] = l->known[i];
        d->channel.sent_variance[i] = 0;
    }
    d->channel.middle = 0;
    estimate(d, r, s, true, 3);
    centre(&d->channel, s);
    estimate(d, r, s, false, 3);
    ldpc_reset(l->code);
    bool found = false;
    for (int pass = 0; !found && pass < COUNT(iterations); pass++) {
        if (!(measure(d) > (pass < 2 ? HOPELESS : 1) * 8 * l->bytes))
            return false;
        exchange(d, false);
        found = ldpc_decode(l->code, d->llrs, iterations[pass], d->posteriors);
        exchange(d, true);
        estimate(d, r, s, false, 2);
    }
    measure(d);
    memset(d->bytes, 0, sizeof d->bytes);
    for (int i = 0; i < 8 * l->bytes; i++)
        d->bytes[i / 8] |= (uint8_t)((d->posteriors[i] < 0) << (7 - i % 8));
    return found;
}

void frame_show(const frame_decoder *d, scope *out)
{
    const channel *c = &d->channel;
    for (int cell = d->layout.cells - SCOPE_POINTS; cell < d->layout.cells; cell++) {
        const cplx line = channel_at(c, cell / c->carriers, cell % c->carriers);
        if (!d->layout.known[cell])
            scope_add(out, c->heard[cell] * conjf(line) / (power_of(line) + 1e-9F));
    }
}
