#include "tx/bursts.h"

#include "codec/any/header.h"
#include "codec/seed.h"
#include "line/bursts.h"
#include "tx/schedule.h"

enum { MOST_BATCH_MB = 4 }; /* The longest sound of hiss holds about twice that, on a good path. */

still_tx *bursts_sound(const burst_part *parts, int count, buffer *frames, double level_db,
                       still_error *error)
{
    long samples = 0;
    const tx_family *family = parts_rate_hz(parts, count) == WIDEBAND_HZ ? &tx_voice : &tx_any;
    parts_sender *sender = parts_sender_create(parts, count, frames, &samples, error);
    return tx_adopt(family, sender, samples, level_db, error);
}

burst_kind bursts_kind_of(tx_mode mode)
{
    return mode.family == &tx_voice ? BURST_SUNG : BURST_HISS;
}

static size_t capacity(const link_options *options)
{
    return pace_capacity(bursts_kind_of(options->mode), options);
}

static double least_seconds(const link_options *options, size_t length)
{
    return pace_least_seconds(bursts_kind_of(options->mode), length);
}

static load load_of_all(const item *items, int count)
{
    load all = {.items = count};
    for (int i = 0; i < count; i++)
        all.bytes += items[i].payload.size;
    return all;
}

static uint32_t random_start(burst_kind kind, int bursts)
{
    const burst_design *design = &burst_designs[kind];
    const uint64_t verses = (design->indices - (uint32_t)bursts) / design->verse + 1;
    return (uint32_t)(unrepeatable_seed() % verses) * design->verse;
}

/* Release 1.1.0 hears only version 2, so that is sent wherever it will do. */
static bool suits_version_2(const item *items, int count, burst_kind kind)
{
    return kind == BURST_HISS && count == 1 && items->preview && items->payload.size <= ANY_MOST_BYTES;
}

static still_tx *create(const item *items, int count, const link_options *options, still_error *error)
{
    const burst_kind kind = bursts_kind_of(options->mode);
    const load all = load_of_all(items, count);
    if (all.bytes > MOST_BATCH_MB << 20) {
        error_set(error,
                  "together they have %zu bytes, and one sound holds %d MB; send them in smaller groups",
                  all.bytes, MOST_BATCH_MB);
        return NULL;
    }
    const int bursts = pace_bursts_to_send(kind, options, all);
    buffer parts = {0};
    if (suits_version_2(items, count, kind)) {
        const burst_part whole = part_of_item(items, ANY_VERSION, kind, 0, bursts);
        buffer_add(&parts, &whole, sizeof whole);
    } else {
        schedule_parts(items, count, kind, random_start(kind, bursts), bursts, &parts);
    }
    still_tx *tx = NULL;
    if (parts.failed)
        error_set(error, OUT_OF_MEMORY);
    else
        tx = bursts_sound((const burst_part *)parts.bytes, (int)(parts.size / sizeof(burst_part)),
                          &(buffer){0}, options->level_db, error);
    if (tx)
        tx_set_forecast(tx, pace_forecast(kind, all));
    buffer_free(&parts);
    return tx;
}

static const char *any_name(int variant)
{
    return variant ? NULL : ANY_MODE;
}

static const char *voice_name(int variant)
{
    return variant ? NULL : VOICE_MODE;
}

static const tx_link link = {
    .capacity = capacity, .least_seconds = least_seconds, .is_rateless = true, .create = create};

const tx_family tx_any = {
    .rate_hz = NARROWBAND_HZ,
    .name = any_name,
    .link = &link,
    .read = parts_sender_read,
    .destroy = parts_sender_destroy,
    .purpose = "For a radio, a cable or a landline, with nothing to choose",
};

const tx_family tx_voice = {
    .rate_hz = WIDEBAND_HZ,
    .name = voice_name,
    .link = &link,
    .read = parts_sender_read,
    .destroy = parts_sender_destroy,
    .purpose = "For any call, voice message or room, with nothing to choose",
};
