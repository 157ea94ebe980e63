#include "tx/voice.h"

#include <stdlib.h>

#include "codec/fec/raptor_encoder.h"
#include "codec/seed.h"
#include "line/voice/modulator.h"

typedef enum { GOOD_PATH, MOBILE_PATH, POOR_PATH, WORST_PATH } voice_path;

/* The bits of payload in a syllable, and the syllables that it takes to find the sound and read its header.
 * They are rounded from measurements: an internet call; a mobile call or a neural noise suppressor; G.729;
 * and AMR at 5.9 kbit/s. */
static const struct {
    int bits, least_syllables;
} paths[] = {
    [GOOD_PATH] = {1600, 4},
    [MOBILE_PATH] = {520, 5},
    [POOR_PATH] = {240, 10},
    [WORST_PATH] = {120, 20},
};

/* Many radios stop transmitting after three minutes. So a sound is longer than this, 160 s, only where even a
 * poor path needs that. */
enum { PATIENT_SYLLABLES = 384 };
#define POOR_PATH_MARGIN 1.15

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

static int syllables_at(size_t length, voice_path path)
{
    const size_t bits = (size_t)paths[path].bits;
    return paths[path].least_syllables + (int)((8 * length + bits - 1) / bits);
}

static int syllables_needed(size_t length, voice_path path)
{
    const int most = max_int(PATIENT_SYLLABLES, (int)(POOR_PATH_MARGIN * syllables_at(length, POOR_PATH)));
    return min_int(min_int(syllables_at(length, path), most), VOICE_MOST_SYLLABLES);
}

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

/* 0 if there is no limit. */
static int syllables_allowed(const link_options *options)
{
    return (int)fmin(options->seconds / VOICE_PERIOD_SECONDS + 1e-9, VOICE_MOST_SYLLABLES);
}

/* A time limit is taken as that of an ordinary mobile call. */
static size_t capacity(const link_options *options)
{
    if (!(options->seconds > 0))
        return VOICE_MOST_BYTES;
    const int carrying = syllables_allowed(options) / options->times - paths[MOBILE_PATH].least_syllables;
    return min_size((size_t)max_int(carrying, 0) * (size_t)paths[MOBILE_PATH].bits / 8, VOICE_MOST_BYTES);
}

static double least_seconds(const link_options *options, size_t length)
{
    (void)options;
    return length > VOICE_MOST_BYTES ? INFINITY
                                     : syllables_needed(length, MOBILE_PATH) * VOICE_PERIOD_SECONDS;
}

/* A repeat is more of the same sound, since fresh syllables tell more than old ones again. */
static void *create(const item *it, const link_options *options, long *samples, still_error *error)
{
    int syllables = syllables_allowed(options);
    if (!syllables)
        syllables =
            min_int(options->times * syllables_needed(it->payload.size, WORST_PATH), VOICE_MOST_SYLLABLES);
    const uint64_t verses = (uint64_t)(VOICE_INDICES - syllables) / VOICE_VERSE;
    *samples = (long)syllables * VOICE_PERIOD;
    return create_sender(it, (int)(unrepeatable_seed() % verses), syllables, error);
}

static void forecast(const void *state, tx_forecast *f)
{
    const size_t length = ((const sender *)state)->header.length;
    *f = (tx_forecast){
        .good_s = syllables_needed(length, GOOD_PATH) * VOICE_PERIOD_SECONDS,
        .mobile_s = syllables_needed(length, MOBILE_PATH) * VOICE_PERIOD_SECONDS,
        .poor_s = syllables_needed(length, POOR_PATH) * VOICE_PERIOD_SECONDS,
    };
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
