#include "tx/any.h"

#include <stdlib.h>

#include "codec/picture/message.h"
#include "codec/picture/sketch.h"
#include "line/any/modulator.h"
#include "line/ofdm/modulator.h"
#include "tx/fast/fast.h"

/* Bits of message a burst, and the bursts that it takes to find the sound and read its header. They are
 * rounded from measurements: an internet call, AMR at 12.2 kbit/s behind a noise suppressor, AMR at 5.9
 * kbit/s or weak short wave, and under half of that last. */
static const struct {
    int bits, least_bursts;
} paths[] = {
    [PATH_GOOD] = {4300, 1},
    [PATH_MOBILE] = {1750, 2}, /* at which nearly all of its pictures arrive, not just half */
    [PATH_POOR] = {430, 6},
    [PATH_WORST] = {190, 16},
};

/* Many radios stop transmitting after three minutes. So a sound is longer than this, 160 s, only where even a
 * poor path needs that. */
enum { PATIENT_BURSTS = 256 };
#define POOR_PATH_MARGIN 1.15

typedef struct {
    any_header header;
    int index, filled;
    sketch *sketch;
    uint16_t *columns; /* of each segment, `stride` apart */
    int stride;
    any_modulator *modulator;
    ofdm_modulator *tail;
    float samples[ANY_PERIOD];
} sender;

static int bursts_at(size_t length, path_kind path)
{
    const size_t bits = (size_t)paths[path].bits;
    return paths[path].least_bursts + (int)((8 * length + bits - 1) / bits);
}

int any_bursts_needed(size_t length, path_kind path)
{
    const int most = max_int(PATIENT_BURSTS, (int)(POOR_PATH_MARGIN * bursts_at(length, PATH_POOR)));
    return min_int(min_int(bursts_at(length, path), most), ANY_FIRST_ANSWER);
}

static void destroy(void *state)
{
    sender *s = state;
    if (!s)
        return;
    sketch_destroy(s->sketch);
    any_modulator_destroy(s->modulator);
    if (s->tail)
        ofdm_modulator_destroy(s->tail);
    free(s->columns);
    free(s);
}

static bool take_picture(sender *s, const still_picture *picture, const buffer *message, still_error *error)
{
    const int segments = raptor_segments(message->size);
    s->header.length = message->size;
    s->header.shape = picture_shape(picture);
    s->header.lossy = message_is_lossy(message->bytes);
    s->stride = raptor_code_for(min_size(message->size, RAPTOR_MOST_BYTES)).columns;
    if (!(s->sketch = sketch_of_picture(picture, &s->header.sketch_scale, error)) ||
        !(s->columns = allocate((size_t)segments * (size_t)s->stride, sizeof *s->columns, error)))
        return false;
    for (int i = 0; i < segments; i++) {
        const raptor_code code = raptor_segment_code(message->size, i);
        raptor_precode(&code, message->bytes + raptor_segment_start(message->size, i),
                       s->columns + i * s->stride);
    }
    return true;
}

static sender *create_sender(const any_stretch *stretch, long *samples, still_error *error)
{
    sender *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->header = stretch->header;
    s->index = stretch->first;
    *samples = (long)(s->header.last + 1 - s->index) * ANY_PERIOD;
    if ((!stretch->picture || take_picture(s, stretch->picture, stretch->message, error)) &&
        (s->modulator = any_modulator_create(&s->header, error)))
        return s;
    destroy(s);
    return NULL;
}

static void fill_payload(const sender *s, any_payload *p)
{
    const uint32_t segments = (uint32_t)raptor_segments(s->header.length);
    p->cell_bits = any_cell_bits(s->header.length, s->index);
    for (int i = 0; i < p->cell_bits * ANY_DATA_CELLS / RAPTOR_LANES; i++) {
        const uint32_t row = (uint32_t)(s->index * ANY_MOST_ROWS + i);
        const int segment = (int)(row % segments);
        const raptor_code code = raptor_segment_code(s->header.length, segment);
        p->rows[i] = raptor_encode(&code, s->columns + segment * s->stride, row / segments);
    }
    for (int i = 0; i < COUNT(p->sketch); i++)
        p->sketch[i] = sketch_value(s->sketch, (uint32_t)(s->index * COUNT(p->sketch) + i));
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    while (count && (s->filled || s->index <= s->header.last)) {
        if (!s->filled) {
            any_payload payload;
            if (s->sketch)
                fill_payload(s, &payload);
            any_modulate(s->modulator, s->index++, s->sketch ? &payload : NULL, s->samples);
            s->filled = ANY_PERIOD;
        }
        const size_t part = min_size(count, (size_t)s->filled);
        memcpy(samples, s->samples + ANY_PERIOD - s->filled, part * sizeof *samples);
        s->filled -= (int)part;
        samples += part;
        count -= part;
    }
    if (count)
        ofdm_modulate(s->tail, samples, count);
}

still_tx *any_sound(const any_stretch *stretch, buffer *frames, double level_db, still_error *error)
{
    long samples = 0;
    sender *s = create_sender(stretch, &samples, error);
    samples += ofdm_list_samples(frames);
    if (s && frames->size && !(s->tail = ofdm_modulator_create(frames, error))) {
        destroy(s);
        s = NULL;
    }
    buffer_free(frames);
    return tx_adopt(&tx_any, s, samples, level_db, error);
}

/* With a time limit, the best picture that an ordinary mobile call delivers in it. */
static bool make_message(const still_picture *picture, const still_tx_options *options, int bursts,
                         buffer *message, still_error *error)
{
    const bool limited = options->seconds > 0;
    const size_t carried =
        (size_t)max_int(bursts - paths[PATH_MOBILE].least_bursts, 0) * (size_t)paths[PATH_MOBILE].bits / 8;
    const size_t room = limited ? min_size(carried, ANY_MOST_BYTES) : ANY_MOST_BYTES;
    if (!message_write(picture, options->caption, tx_limits(options, room, false), options->cache, message,
                       error))
        return false;
    if (message->size <= room)
        return true;
    if (!limited)
        return FAIL(error,
                    "the exact picture is more than the %d bytes that any can carry; it needs --photo, "
                    "a time limit (--seconds), or a fast mode such as cable",
                    ANY_MOST_BYTES);
    return FAIL(error, "%g s is too short for any; the least that would do is %.2f s", options->seconds,
                ceil(100 * max_int(options->repeat, 1) * any_bursts_needed(message->size, PATH_MOBILE) *
                     ANY_PERIOD_SECONDS) /
                    100);
}

/* A repeat is more of the same sound, since fresh bursts are worth more than old ones again. */
static void *create(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error)
{
    (void)variant;
    const int times = max_int(options->repeat, 1);
    const int allowed = (int)fmin(options->seconds / ANY_PERIOD_SECONDS + 1e-9, ANY_FIRST_ANSWER);
    buffer message = {0};
    sender *s = NULL;
    still_picture *arriving = make_message(picture, options, allowed / times, &message, error)
                                  ? picture_stretch(picture, message_shape(message.bytes), error)
                                  : NULL;
    if (arriving) {
        const int bursts =
            allowed ? allowed
                    : min_int(times * any_bursts_needed(message.size, PATH_WORST), ANY_FIRST_ANSWER);
        const any_header header = {message_checksum(message.bytes) % (1U << ANY_ID_BITS), bursts - 1};
        s = create_sender(&(any_stretch){header, 0, arriving, &message}, samples, error);
    }
    still_picture_destroy(arriving);
    buffer_free(&message);
    return s;
}

static void forecast(const void *state, tx_forecast *f)
{
    const size_t length = ((const sender *)state)->header.length;
    *f = (tx_forecast){any_bursts_needed(length, PATH_GOOD) * ANY_PERIOD_SECONDS,
                       any_bursts_needed(length, PATH_MOBILE) * ANY_PERIOD_SECONDS,
                       any_bursts_needed(length, PATH_POOR) * ANY_PERIOD_SECONDS};
}

static const char *name(int variant)
{
    return variant ? NULL : ANY_MODE;
}

static still_shape shape(int variant, still_shape wish)
{
    (void)variant;
    return shape_with_defaults(wish);
}

/* A serial line needs none of this, and takes the packets of the fast modes. */
const tx_family tx_any = {ANY_RATE_HZ,  name,
                          shape,        create,
                          read_samples, destroy,
                          fast_packets, .coded = true,
                          forecast,     "For any call, room or radio, with nothing to choose"};
