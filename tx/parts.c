#include "tx/parts.h"

#include <stdlib.h>

#include "codec/fec/raptor_encoder.h"
#include "codec/picture/sketch.h"
#include "line/ofdm/modulator.h"
#include "line/resampler.h"
#include "line/spare_rows.h"
#include "line/waveforms.h"

enum { FRAME_BLOCK = 400 };

/* What is needed of an item once that has gone. */
typedef struct {
    const item *item; /* only to tell it from the others */
    raptor_encoder code;
    sketch *preview;
} source;

struct parts_sender {
    int rate_hz;
    source sources[STILL_MOST_ITEMS];
    void *modulators[BURST_KINDS]; /* NULL for the kinds that it has not */
    ofdm_modulator *frames;
    long frame_samples; /* that are still to come */
    resampler resampler;
    float samples[BURST_MOST_SAMPLES];
    int filled, used;
    int count, current;
    uint32_t index; /* of the current part's next burst */
    burst_part parts[];
};

burst_part part_of_item(const item *it, int version, const waveform *w, uint32_t first, int count)
{
    const bool is_numbered = it->of <= STILL_MOST_ITEMS;
    const part_header header = {
        .version = version,
        .id = it->checksum % (1U << format_of(version)->id_bits),
        .last = first + (uint32_t)count - 1,
        .form = it->form,
        .length = it->payload.size,
        .number = is_numbered ? it->number : 1,
        .of = is_numbered ? it->of : 1,
        .is_live = it->is_live,
        .has_preview = it->preview != NULL,
        .preview_label = it->preview ? sketch_label(it->preview) : size_mark_pack(it->size),
    };
    return (burst_part){
        .waveform = w, .rate_hz = w->rate_hz, .first = first, .count = count, .header = header, .item = it};
}

burst_part part_of_ack(const ack *reply, int count)
{
    burst_part p = {.waveform = reply->waveform,
                    .rate_hz = reply->waveform->rate_hz,
                    .first = reply->waveform->first_ack,
                    .count = count,
                    .header = part_header_of_ack(reply)};
    p.header.last = p.first + (uint32_t)count - 1;
    return p;
}

int parts_rate_hz(const burst_part *parts, int count)
{
    int rate_hz = NARROWBAND_HZ;
    for (const burst_part *p = parts; p < parts + count; p++)
        rate_hz = max_int(rate_hz, p->is_wide ? p->waveform->upper_band->rate_hz : p->rate_hz);
    return rate_hz;
}

static int period_of(const parts_sender *s, const waveform *w)
{
    return (int)lround(w->period_s * s->rate_hz);
}

/* The item's own place, or else the first free one. */
static source *source_of(parts_sender *s, const item *it)
{
    source *found = s->sources;
    while (found->item && found->item != it)
        found++;
    return found;
}

static bool take_item(parts_sender *s, const item *it, still_error *error)
{
    source *from = source_of(s, it);
    if (from->item)
        return true;
    from->item = it;
    from->preview = it->preview ? sketch_copy(it->preview, error) : NULL;
    return (from->preview || !it->preview) && raptor_encoder_open(&from->code, &it->payload, error);
}

static bool open_modulator(parts_sender *s, const waveform *w, still_error *error)
{
    void **modulator = &s->modulators[waveform_kind(w)];
    if (!*modulator)
        *modulator = w->modulator->create(s->rate_hz, error);
    return *modulator != NULL;
}

static bool get_ready(parts_sender *s, buffer *frames, long *samples, still_error *error)
{
    s->frame_samples = ofdm_list_samples(frames);
    *samples = s->frame_samples * (s->rate_hz / NARROWBAND_HZ);
    for (const burst_part *p = s->parts; p < s->parts + s->count; p++) {
        *samples += (long)p->count * period_of(s, p->waveform);
        if (!open_modulator(s, p->waveform, error) || (p->item && !take_item(s, p->item, error)))
            return false;
    }
    resampler_start(&s->resampler, NARROWBAND_HZ, s->rate_hz);
    s->frames = frames->size ? ofdm_modulator_create(frames, error) : NULL;
    return s->frames || !s->frame_samples;
}

parts_sender *parts_sender_create(const burst_part *parts, int count, buffer *frames, long *samples,
                                  still_error *error)
{
    parts_sender *s = allocate(1, sizeof *s + (size_t)count * sizeof *parts, error);
    if (s) {
        memcpy(s->parts, parts, (size_t)count * sizeof *parts);
        s->count = count;
        s->index = parts[0].first;
        s->rate_hz = parts_rate_hz(parts, count);
    }
    const bool ready = s && get_ready(s, frames, samples, error);
    buffer_free(frames);
    if (ready)
        return s;
    parts_sender_destroy(s);
    return NULL;
}

static void fill_content(parts_sender *s, const waveform *w, const coded_header *coded,
                         burst_content *content)
{
    const burst_part *p = &s->parts[s->current];
    *content = (burst_content){
        .waveform = w,
        .index = s->index,
        .header = coded,
        .is_ack = p->header.is_ack,
        .cell_bits = burst_cell_bits(w, &p->header, s->index),
    };
    if (!p->item)
        return;
    const source *from = source_of(s, p->item);
    const uint32_t first_row = burst_first_row(w, &p->header, s->index);
    const uint32_t first_slot = burst_first_slot(w, &p->header, s->index);
    for (int i = 0; i < burst_rows(w, content->cell_bits); i++)
        content->rows[i] = raptor_encoder_row(&from->code, first_row + (uint32_t)i);
    /* With no preview the cells still sound, as a voice would have holes without them. */
    for (int i = 0; i < w->preview_values; i++)
        content->preview[i] = from->preview ? sketch_value(from->preview, first_slot + (uint32_t)i) : 1;
    const uint32_t first_spare = spare_rows_first(w, &p->header, s->index);
    for (int i = 0; i < spare_rows_count(w, &p->header, s->index); i++)
        spare_row_put(content, i, raptor_encoder_row(&from->code, first_spare + (uint32_t)i));
}

static void add_band(parts_sender *s, const waveform *band, float gain)
{
    const burst_part *p = &s->parts[s->current];
    coded_header coded;
    burst_content content;
    part_header_encode(&p->header, &coded);
    fill_content(s, band, &coded, &content);
    p->waveform->modulator->add(s->modulators[waveform_kind(p->waveform)], &content, gain, s->samples);
}

/* Two bands have half of the power each. */
static void make_burst(parts_sender *s)
{
    const burst_part *p = &s->parts[s->current];
    const float gain = p->is_wide ? (float)M_SQRT1_2 : 1;
    memset(s->samples, 0, sizeof s->samples);
    add_band(s, p->waveform, gain);
    if (p->is_wide)
        add_band(s, p->waveform->upper_band, gain);
    s->filled = period_of(s, p->waveform);
    if (++s->index == p->first + (uint32_t)p->count && ++s->current < s->count)
        s->index = s->parts[s->current].first;
}

static void make_some_of_frames(parts_sender *s)
{
    float block[FRAME_BLOCK];
    const size_t count = min_size(FRAME_BLOCK, (size_t)s->frame_samples);
    ofdm_modulate(s->frames, block, count);
    s->frame_samples -= (long)count;
    s->filled = (int)resampler_run(&s->resampler, block, count, s->samples);
}

void parts_sender_read(void *sender, float *samples, size_t count)
{
    parts_sender *s = sender;
    while (count) {
        if (s->used == s->filled) {
            s->used = 0;
            if (s->current < s->count)
                make_burst(s);
            else
                make_some_of_frames(s);
        }
        const size_t some = min_size(count, (size_t)(s->filled - s->used));
        memcpy(samples, s->samples + s->used, some * sizeof *samples);
        s->used += (int)some;
        samples += some;
        count -= some;
    }
}

void parts_sender_destroy(void *sender)
{
    parts_sender *s = sender;
    if (!s)
        return;
    for (int i = 0; i < COUNT(s->sources); i++) {
        raptor_encoder_close(&s->sources[i].code);
        sketch_destroy(s->sources[i].preview);
    }
    for (int kind = 0; kind < BURST_KINDS; kind++)
        if (s->modulators[kind])
            waveforms[kind].modulator->destroy(s->modulators[kind]);
    if (s->frames)
        ofdm_modulator_destroy(s->frames);
    free(s);
}
