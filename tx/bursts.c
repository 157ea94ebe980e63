#include "tx/bursts.h"

#include "line/waveforms.h"
#include "tx/schedule.h"

enum { MOST_BATCH_MB = 4 }; /* The longest sound of hiss holds about twice that, on a good path. */

still_tx *bursts_sound(const burst_part *parts, int count, buffer *frames, double level_db,
                       still_error *error)
{
    long samples = 0;
    parts_sender *sender = parts_sender_create(parts, count, frames, &samples, error);
    return tx_adopt(&tx_bursts, sender, samples, parts_rate_hz(parts, count), level_db, error);
}

const waveform *bursts_waveform(tx_mode mode)
{
    return &waveforms[mode.variant];
}

static size_t capacity(const link_options *options)
{
    return pace_capacity(bursts_waveform(options->mode), options);
}

static double least_seconds(const link_options *options, size_t length)
{
    return pace_least_seconds(bursts_waveform(options->mode), length);
}

static load load_of_all(const item *items, int count)
{
    load all = {.items = count};
    for (int i = 0; i < count; i++)
        all.bytes += items[i].payload.size;
    return all;
}

static still_tx *create(const item *items, int count, const link_options *options, still_error *error)
{
    const waveform *w = bursts_waveform(options->mode);
    const load all = load_of_all(items, count);
    if (all.bytes > MOST_BATCH_MB << 20) {
        error_set(error,
                  "together they have %zu bytes, and one sound holds %d MB; send them in smaller groups",
                  all.bytes, MOST_BATCH_MB);
        return NULL;
    }
    buffer parts = {0};
    schedule_parts(items, count, w, pace_bursts_to_send(w, options, all), &parts);
    still_tx *tx = NULL;
    if (parts.failed)
        out_of_memory(error);
    else
        tx = bursts_sound((const burst_part *)parts.bytes, (int)(parts.size / sizeof(burst_part)),
                          &(buffer){0}, options->level_db, error);
    if (tx)
        tx_set_forecast(tx, pace_forecast(w, all));
    buffer_free(&parts);
    return tx;
}

/* The upper bands are the last rows, and have no names. */
static const char *name(int variant)
{
    return variant < BURST_KINDS ? waveforms[variant].mode : NULL;
}

static const char *purpose(int variant)
{
    return waveforms[variant].purpose;
}

static const tx_link link = {
    .capacity = capacity, .least_seconds = least_seconds, .is_rateless = true, .create = create};

const tx_family tx_bursts = {
    .name = name,
    .purpose = purpose,
    .link = &link,
    .read = parts_sender_read,
    .destroy = parts_sender_destroy,
};
