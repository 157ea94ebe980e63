#include "tx/fast/fast.h"

#include "line/ofdm/modulator.h"

static const char *name(int variant)
{
    return variant < MODE_CONTROL ? ofdm_modes[variant].name : NULL;
}

static const char *purpose(int variant)
{
    static const char *const purposes[] = {
        [MODE_CABLE] = "For a cable or a clean digital line",
        [MODE_PHONE] = "For a telephone line",
        [MODE_NOISY] = "For a noisy line or an FM radio",
        [MODE_ROOM] = "From loudspeaker to microphone",
        [MODE_MOBILE] = "For a bare speech codec",
        [MODE_WEAK] = "For a very weak signal",
    };
    return purposes[variant];
}

static size_t capacity(const link_options *options)
{
    const double seconds = options->seconds > 0 ? options->seconds / options->times : INFINITY;
    return packet_format_room(&ofdm_modes[options->mode.variant], options->baud, seconds);
}

static double least_seconds(const link_options *options, size_t length)
{
    packet_format format;
    if (!packet_format_quickest(&ofdm_modes[options->mode.variant], options->baud, length, &format))
        return INFINITY;
    return packet_format_seconds(&format, length);
}

bool fast_packets(const item *it, const link_options *options, buffer *out, still_error *error)
{
    packet_format format;
    if (!packet_format_quickest(&ofdm_modes[options->mode.variant], options->baud, it->payload.size, &format))
        return FAIL(error, "%zu bytes are too many for %s", it->payload.size, name(options->mode.variant));
    packet_list list = {.head = {.id = it->checksum % PACKET_IDS, .length = it->payload.size}};
    packet_list_add_payload(&list, &format, &it->payload, options->times);
    if (list.out.failed) {
        buffer_free(&list.out);
        return out_of_memory(error);
    }
    *out = list.out;
    return true;
}

still_tx *fast_sound(packet_list *list, double level_db, still_error *error)
{
    const long samples = ofdm_list_samples(&list->out);
    return tx_adopt(&tx_fast, ofdm_modulator_create(&list->out, error), samples, OFDM_RATE_HZ, level_db,
                    error);
}

static still_tx *create(const item *items, int count, const link_options *options, still_error *error)
{
    (void)count;
    packet_list list = {0};
    return fast_packets(items, options, &list.out, error) ? fast_sound(&list, options->level_db, error)
                                                          : NULL;
}

static void read_samples(void *sender, float *samples, size_t count)
{
    ofdm_modulate(sender, samples, count);
}

static void destroy(void *sender)
{
    ofdm_modulator_destroy(sender);
}

static const tx_link link = {.capacity = capacity, .least_seconds = least_seconds, .create = create};

const tx_family tx_fast = {
    .name = name,
    .purpose = purpose,
    .link = &link,
    .read = read_samples,
    .destroy = destroy,
};
