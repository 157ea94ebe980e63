/* The sound of one transmission, whatever its mode: its length, its level, and pulling its samples. */
#include "tx/modes.h"

#include <stdlib.h>

#include "line/dsp.h"

struct still_tx {
    const tx_family *family;
    void *sender;
    still_picture *picture;
    long samples, sent;
    float gain;
};

still_tx *tx_adopt(const tx_family *family, void *sender, long samples, double level_db, still_error *error)
{
    still_tx *tx = sender ? allocate(1, sizeof *tx, error) : NULL;
    if (tx)
        *tx = (still_tx){.family = family,
                         .sender = sender,
                         .samples = samples,
                         .gain = (float)db_to_amplitude(level_or_default(level_db))};
    else if (sender)
        family->destroy(sender);
    return tx;
}

void tx_keep_picture(still_tx *tx, still_picture *picture)
{
    tx->picture = picture;
}

bool tx_forecast_of(const still_tx *tx, tx_forecast *f)
{
    const tx_link *link = tx->family->link;
    if (!link || !link->forecast)
        return false;
    link->forecast(tx->sender, f);
    return true;
}

int tx_rate_hz(const still_tx *tx)
{
    return tx->family->rate_hz;
}

size_t tx_samples(const still_tx *tx)
{
    return (size_t)tx->samples;
}

double still_tx_seconds(const still_tx *tx)
{
    return (double)tx->samples / tx_rate_hz(tx);
}

size_t still_tx_read(still_tx *tx, float *samples, size_t count)
{
    count = min_size(count, (size_t)(tx->samples - tx->sent));
    tx->family->read(tx->sender, samples, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = clampf(samples[i] * tx->gain, -1, 1);
    tx->sent += (long)count;
    return count;
}

void still_tx_destroy(still_tx *tx)
{
    if (!tx)
        return;
    tx->family->destroy(tx->sender);
    still_picture_destroy(tx->picture);
    free(tx);
}
