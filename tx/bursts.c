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

/* The seconds of a mixed sound after which a path that passes only one kind has the item. */
static double seconds_until(const buffer *parts, int kind, path_grade path)
{
    const burst_part *p = (const burst_part *)parts->bytes, *end = p + parts->size / sizeof *p;
    int lacking = pace_bursts_needed(&waveforms[kind], load_of(p->item), path);
    double seconds = 0;
    for (; p < end && lacking; p++) {
        const bool is_heard = waveform_kind(p->waveform) == kind;
        const int count = is_heard ? min_int(p->count, lacking) : p->count;
        seconds += count * p->waveform->period_s;
        lacking -= is_heard ? count : 0;
    }
    return seconds;
}

/* The poor path here is a vocoder, which has to wait for its turn. */
static tx_forecast mixed_forecast(const buffer *parts)
{
    const waveform *leading = ((const burst_part *)parts->bytes)->waveform;
    return (tx_forecast){
        .good_s = seconds_until(parts, waveform_kind(leading), PATH_GOOD),
        .mobile_s = seconds_until(parts, waveform_kind(leading), PATH_MOBILE),
        .poor_s = seconds_until(parts, BURST_SPOKEN, PATH_POOR),
        .usual_path = leading->pace.usual_path,
    };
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
    const bool is_mixed = schedule_can_mix(items, count, options);
    if (is_mixed)
        schedule_mixed_parts(items, w, options->times, &parts);
    else
        schedule_parts(items, count, w, pace_bursts_to_send(w, options, all), &parts);
    still_tx *tx = NULL;
    if (parts.failed)
        out_of_memory(error);
    else
        tx = bursts_sound((const burst_part *)parts.bytes, (int)(parts.size / sizeof(burst_part)),
                          &(buffer){0}, options->level_db, error);
    if (tx)
        tx_set_forecast(tx, is_mixed ? mixed_forecast(&parts) : pace_forecast(w, all));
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
