#include "tx/voice.h"

#include <stdlib.h>

#include "codec/fec/raptor_encoder.h"
#include "codec/seed.h"
#include "line/voice/modulator.h"
#include "tx/pace.h"

/* The paths' figures are rounded from measurements: an internet call; a mobile call or a neural noise
 * suppressor; G.729; and AMR at 5.9 kbit/s. */
static const pace voice_pace = {
    .piece_s = VOICE_PERIOD_SECONDS,
    .most_pieces = VOICE_MOST_SYLLABLES,
    .most_bytes = VOICE_MOST_BYTES,
    .patient_pieces = 384,
    .paths =
        {
            [PATH_GOOD] = {.bits = 1600, .least_pieces = 4},
            [PATH_MOBILE] = {.bits = 520, .least_pieces = 5},
            [PATH_POOR] = {.bits = 240, .least_pieces = 10},
            [PATH_WORST] = {.bits = 120, .least_pieces = 20},
        },
};

enum { PREVIEW_SLOTS = 2 * VOICE_PREVIEW_CELLS }; /* of a syllable */

typedef struct {
    voice_header header;
    uint8_t header_bits[VOICE_HEADER_BITS];
    uint32_t index;
    raptor_encoder code;
    float preview[VOICE_VERSE][PREVIEW_SLOTS];
    voice_modulator *modulator;
    int filled;
    float samples[VOICE_PERIOD];
} sender;

static void destroy(void *state)
{
    sender *s = state;
    if (!s)
        return;
    voice_modulator_destroy(s->modulator);
    raptor_encoder_close(&s->code);
    free(s);
}

static sender *create_sender(const item *it, int verse, int syllables, still_error *error)
{
    sender *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    const bool is_numbered = it->of >= 1 && it->of <= VOICE_MOST_IN_BATCH;
    s->index = (uint32_t)verse * VOICE_VERSE;
    s->header = (voice_header){
        .id = it->checksum % (1U << VOICE_ID_BITS),
        .last = s->index + (uint32_t)syllables - 1,
        .length = it->payload.size,
        .number = is_numbered ? it->number : 1,
        .of = is_numbered ? it->of : 1,
        .has_preview = it->preview != NULL,
        .preview_label = it->preview ? item_preview_label(it) : 0,
    };
    voice_header_encode(&s->header, s->header_bits);
    /* With no preview the cells still sound, as the voice would have holes without them. */
    for (int i = 0; i < min_int(syllables, VOICE_VERSE) * PREVIEW_SLOTS; i++)
        s->preview[i / PREVIEW_SLOTS][i % PREVIEW_SLOTS] =
            it->preview ? item_preview_value(it, (uint32_t)i) : 1;
    s->modulator = voice_modulator_create(error);
    if (s->modulator && raptor_encoder_open(&s->code, &it->payload, error))
        return s;
    destroy(s);
    return NULL;
}

static void make_syllable(sender *s)
{
    voice_content content = {
        .index = s->index, .header = s->header_bits, .cell_bits = voice_cell_bits(&s->header, s->index)};
    for (int i = 0; i < voice_rows(content.cell_bits); i++)
        content.rows[i] = raptor_encoder_row(&s->code, s->index * VOICE_MOST_ROWS + (uint32_t)i);
    memcpy(content.preview, s->preview[s->index % VOICE_VERSE], sizeof content.preview);
    voice_modulate(s->modulator, &content, s->samples);
    s->index++;
    s->filled = VOICE_PERIOD;
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    while (count) {
        if (!s->filled)
            make_syllable(s);
        const size_t part = min_size(count, (size_t)s->filled);
        memcpy(samples, s->samples + VOICE_PERIOD - s->filled, part * sizeof *samples);
        s->filled -= (int)part;
        samples += part;
        count -= part;
    }
}

still_tx *voice_sound(const item *it, int verse, int syllables, double level_db, still_error *error)
{
    sender *s = create_sender(it, verse, syllables, error);
    return tx_adopt(&tx_voice, s, (long)syllables * VOICE_PERIOD, level_db, error);
}

static size_t capacity(const link_options *options)
{
    return pace_capacity(&voice_pace, options);
}

static double least_seconds(const link_options *options, size_t length)
{
    (void)options;
    return pace_least_seconds(&voice_pace, length);
}

static void *create(const item *it, const link_options *options, long *samples, still_error *error)
{
    const int syllables = pace_pieces_to_send(&voice_pace, options, it->payload.size);
    const uint64_t verses = (uint64_t)(VOICE_INDICES - syllables) / VOICE_VERSE;
    *samples = (long)syllables * VOICE_PERIOD;
    return create_sender(it, (int)(unrepeatable_seed() % verses), syllables, error);
}

static void forecast(const void *state, tx_forecast *f)
{
    *f = pace_forecast(&voice_pace, ((const sender *)state)->header.length);
}

static const char *name(int variant)
{
    return variant ? NULL : VOICE_MODE;
}

static const tx_link link = {
    .capacity = capacity,
    .least_seconds = least_seconds,
    .sends_preview = true,
    .create = create,
    .forecast = forecast,
};

const tx_family tx_voice = {
    .rate_hz = VOICE_RATE_HZ,
    .name = name,
    .link = &link,
    .read = read_samples,
    .destroy = destroy,
    .purpose = "For a calling app or a phone that removes all but speech",
};
