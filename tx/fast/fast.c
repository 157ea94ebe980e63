#include "tx/fast/fast.h"

#include "codec/picture/message.h"
#include "line/ofdm/modulator.h"

static const char *name(int variant)
{
    return variant < MODE_CONTROL ? ofdm_modes[variant].name : NULL;
}

static still_shape shape(int variant, still_shape wish)
{
    (void)variant;
    return shape_with_defaults(wish);
}

bool fast_message(const still_picture *picture, const still_tx_options *options, const ofdm_mode *mode,
                  int baud, buffer *message, still_error *error)
{
    const int times = max_int(options->repeat, 1);
    const bool limited = options->seconds > 0;
    const size_t room = packet_format_room(mode, baud, limited ? options->seconds / times : INFINITY);
    packet_format least;
    if (!message_write(picture, options->caption, tx_limits(options, room, true), options->cache, message,
                       error))
        return false;
    if (message->size <= room)
        return true;
    if (limited && packet_format_quickest(mode, baud, message->size, &least))
        return FAIL(error, "%g s is too short for %s; the least that would do is %.2f s", options->seconds,
                    mode->name, ceil(100 * times * packet_format_seconds(&least, message->size)) / 100);
    return FAIL(error,
                "the exact picture is more than the %zu bytes that %s can carry; it needs --photo or a time "
                "limit (--seconds)",
                room, mode->name);
}

bool fast_packets(int variant, const still_picture *picture, const still_tx_options *options, int baud,
                  buffer *out, still_error *error)
{
    buffer message = {0};
    packet_format c;
    const bool coded = fast_message(picture, options, &ofdm_modes[variant], baud, &message, error) &&
                       packet_format_quickest(&ofdm_modes[variant], baud, message.size, &c);
    if (coded) {
        packet_list b = {.head = {.id = message_checksum(message.bytes) & 0xFFFF, .length = message.size}};
        packet_list_add_message(&b, &c, &message, max_int(options->repeat, 1));
        *out = b.out;
    }
    buffer_free(&message);
    return coded && (!out->failed || FAIL(error, "out of memory"));
}

static void *create(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error)
{
    buffer frames = {0};
    if (!fast_packets(variant, picture, options, 0, &frames, error)) {
        buffer_free(&frames);
        return NULL;
    }
    *samples = ofdm_list_samples(&frames);
    return ofdm_modulator_create(&frames, error);
}

still_tx *fast_sound(packet_list *b, double level_db, still_error *error)
{
    const long samples = ofdm_list_samples(&b->out);
    return tx_adopt(&tx_fast, ofdm_modulator_create(&b->out, error), samples, level_db, error);
}

static void read_samples(void *sender, float *samples, size_t count)
{
    ofdm_modulate(sender, samples, count);
}

static void destroy(void *sender)
{
    ofdm_modulator_destroy(sender);
}

const tx_family tx_fast = {OFDM_RATE_HZ,
                           name,
                           shape,
                           create,
                           read_samples,
                           destroy,
                           fast_packets,
                           .coded = true,
                           .purpose = "Quicker on a line that you know, from the cleanest to the worst"};
