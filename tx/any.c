#include "tx/any.h"

#include <stdlib.h>

#include "codec/fec/raptor_encoder.h"
#include "line/any/modulator.h"
#include "line/ofdm/modulator.h"

/* The paths' figures are rounded from measurements: an internet call, AMR at 12.2 kbit/s behind a noise
 * suppressor, AMR at 5.9 kbit/s or weak short wave, and under half of that last. */
static const pace any_pace = {
    .piece_s = ANY_PERIOD_SECONDS,
    .most_pieces = ANY_FIRST_ACK,
    .most_bytes = ANY_MOST_BYTES,
    .patient_pieces = 256,
    .paths =
        {
            [PATH_GOOD] = {.bits = 4300, .least_pieces = 1},
            [PATH_MOBILE] = {.bits = 1750,
                             .least_pieces = 2}, /* Nearly all of its pictures arrive by this. */
            [PATH_POOR] = {.bits = 430, .least_pieces = 6},
            [PATH_WORST] = {.bits = 190, .least_pieces = 16},
        },
};

enum { PREVIEW_SLOTS = 2 * ANY_PREVIEW_CELLS }; /* of a burst */

typedef struct {
    any_header header;
    int first, index, filled;
    float *preview;      /* the values of its bursts, from `first` on */
    raptor_encoder code; /* zeroed in an ACK */
    any_modulator *modulator;
    ofdm_modulator *tail;
    float samples[ANY_PERIOD];
} sender;

int any_bursts_needed(size_t length, path_kind path)
{
    return pace_pieces_needed(&any_pace, length, path);
}

static void destroy(void *state)
{
    sender *s = state;
    if (!s)
        return;
    free(s->preview);
    any_modulator_destroy(s->modulator);
    if (s->tail)
        ofdm_modulator_destroy(s->tail);
    raptor_encoder_close(&s->code);
    free(s);
}

static bool take_item(sender *s, const item *it, still_error *error)
{
    const size_t length = it->payload.size;
    const int slots = (s->header.last + 1 - s->first) * PREVIEW_SLOTS;
    s->header.length = length;
    s->header.preview_label = item_preview_label(it);
    s->preview = allocate((size_t)slots, sizeof *s->preview, error);
    if (!s->preview || !raptor_encoder_open(&s->code, &it->payload, error))
        return false;
    for (int i = 0; i < slots; i++)
        s->preview[i] = item_preview_value(it, (uint32_t)(s->first * PREVIEW_SLOTS + i));
    return true;
}

static sender *create_sender(const any_span *span, long *samples, still_error *error)
{
    sender *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->header = span->header;
    s->first = s->index = span->first;
    *samples = (long)(s->header.last + 1 - s->first) * ANY_PERIOD;
    if (!span->item || take_item(s, span->item, error))
        s->modulator = any_modulator_create(&s->header, error);
    if (s->modulator)
        return s;
    destroy(s);
    return NULL;
}

static void fill_data(const sender *s, any_burst_data *data)
{
    data->cell_bits = any_cell_bits(s->header.length, s->index);
    for (int i = 0; i < data->cell_bits * ANY_DATA_CELLS / RAPTOR_LANES; i++)
        data->rows[i] = raptor_encoder_row(&s->code, (uint32_t)(s->index * ANY_MOST_ROWS + i));
    memcpy(data->preview, s->preview + (s->index - s->first) * PREVIEW_SLOTS, sizeof data->preview);
}

static void make_burst(sender *s)
{
    any_burst_data data;
    const bool has_item = s->code.columns != NULL;
    if (has_item)
        fill_data(s, &data);
    any_modulate(s->modulator, s->index++, has_item ? &data : NULL, s->samples);
    s->filled = ANY_PERIOD;
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    while (count && (s->filled || s->index <= s->header.last)) {
        if (!s->filled)
            make_burst(s);
        const size_t part = min_size(count, (size_t)s->filled);
        memcpy(samples, s->samples + ANY_PERIOD - s->filled, part * sizeof *samples);
        s->filled -= (int)part;
        samples += part;
        count -= part;
    }
    if (count)
        ofdm_modulate(s->tail, samples, count);
}

still_tx *any_sound(const any_span *span, buffer *frames, double level_db, still_error *error)
{
    long samples = 0;
    sender *s = create_sender(span, &samples, error);
    samples += ofdm_list_samples(frames);
    if (s && frames->size && !(s->tail = ofdm_modulator_create(frames, error))) {
        destroy(s);
        s = NULL;
    }
    buffer_free(frames);
    return tx_adopt(&tx_any, s, samples, level_db, error);
}

static size_t capacity(const link_options *options)
{
    return pace_capacity(&any_pace, options);
}

static double least_seconds(const link_options *options, size_t length)
{
    (void)options;
    return pace_least_seconds(&any_pace, length);
}

static void *create(const item *it, const link_options *options, long *samples, still_error *error)
{
    const int bursts = pace_pieces_to_send(&any_pace, options, it->payload.size);
    const any_header header = {.id = it->checksum % (1U << ANY_ID_BITS), .last = bursts - 1};
    return create_sender(&(any_span){.header = header, .item = it}, samples, error);
}

static void forecast(const void *state, tx_forecast *f)
{
    *f = pace_forecast(&any_pace, ((const sender *)state)->header.length);
}

static const char *name(int variant)
{
    return variant ? NULL : ANY_MODE;
}

static const tx_link link = {
    .capacity = capacity,
    .least_seconds = least_seconds,
    .sends_preview = true,
    .create = create,
    .forecast = forecast,
};

const tx_family tx_any = {
    .rate_hz = ANY_RATE_HZ,
    .name = name,
    .link = &link,
    .read = read_samples,
    .destroy = destroy,
    .purpose = "For any call, room or radio, with nothing to choose",
};
