/* The sound of one transmission, whatever its mode: its length, its level, and pulling its samples. */
#include "tx/modes.h"

#include <stdlib.h>

#include "line/resampler.h"

enum { BLOCK = 256 };

struct still_tx {
    const tx_family *family;
    void *sender;
    still_picture *picture;
    int rate_hz;        /* of the sender */
    long samples, made; /* at that rate */
    float gain;
    tx_forecast forecast; /* zeroed if it has none */
    /* These are used only if another rate is asked for: */
    resampler resampler;
    float held[2 * BLOCK];
    size_t held_count, held_used;
};

still_tx *tx_adopt(const tx_family *family, void *sender, long samples, int rate_hz, double level_db,
                   still_error *error)
{
    still_tx *tx = sender ? allocate(1, sizeof *tx, error) : NULL;
    if (tx) {
        *tx = (still_tx){.family = family, .sender = sender, .samples = samples, .rate_hz = rate_hz};
        tx_set_level(tx, level_db);
    } else if (sender) {
        family->destroy(sender);
    }
    return tx;
}

void tx_set_level(still_tx *tx, double level_db)
{
    tx->gain = (float)db_to_amplitude(level_or_default(level_db));
}

void tx_keep_picture(still_tx *tx, still_picture *picture)
{
    tx->picture = picture;
}

void tx_set_forecast(still_tx *tx, tx_forecast f)
{
    tx->forecast = f;
}

bool tx_forecast_of(const still_tx *tx, tx_forecast *f)
{
    *f = tx->forecast;
    return f->good_s > 0;
}

void tx_set_rate(still_tx *tx, int rate_hz)
{
    if (rate_hz != tx->rate_hz)
        resampler_start(&tx->resampler, tx->rate_hz, rate_hz);
}

int tx_rate_hz(const still_tx *tx)
{
    return tx->resampler.to_hz ? tx->resampler.to_hz : tx->rate_hz;
}

size_t tx_samples(const still_tx *tx)
{
    return (size_t)((int64_t)tx->samples * tx_rate_hz(tx) / tx->rate_hz);
}

double still_tx_seconds(const still_tx *tx)
{
    return (double)tx->samples / tx->rate_hz;
}

static size_t make_samples(still_tx *tx, float *samples, size_t count)
{
    count = min_size(count, (size_t)(tx->samples - tx->made));
    tx->family->read(tx->sender, samples, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = clampf(samples[i] * tx->gain, -1, 1);
    tx->made += (long)count;
    return count;
}

static size_t read_resampled(still_tx *tx, float *samples, size_t count)
{
    size_t given = 0;
    while (given < count) {
        if (tx->held_used == tx->held_count) {
            float block[BLOCK];
            const size_t made = make_samples(tx, block, BLOCK);
            if (!made)
                break;
            tx->held_count = resampler_run(&tx->resampler, block, made, tx->held);
            tx->held_used = 0;
        }
        for (; given < count && tx->held_used < tx->held_count; given++)
            samples[given] = clampf(tx->held[tx->held_used++], -1, 1);
    }
    return given;
}

size_t still_tx_read(still_tx *tx, float *samples, size_t count)
{
    return tx->resampler.to_hz ? read_resampled(tx, samples, count) : make_samples(tx, samples, count);
}

void still_tx_destroy(still_tx *tx)
{
    if (!tx)
        return;
    tx->family->destroy(tx->sender);
    still_picture_destroy(tx->picture);
    free(tx);
}
