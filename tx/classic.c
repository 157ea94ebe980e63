/* Sends the classic words: on V.27ter, or as the characters of a UART. */
#include "codec/classic/words.h"
#include "codec/pixels.h"
#include "line/v27/modulator.h"
#include "tx/modes.h"

static const char *name(int variant)
{
    return variant == 0 ? "classic" : NULL;
}

static const char *purpose(int variant)
{
    (void)variant;
    return "As in 1991: 128x128 in grey, in 56 s";
}

static still_shape shape(int variant, still_fit fit)
{
    (void)variant;
    return shape_with_defaults((still_shape){.fit = fit});
}

static int bit(const void *levels, long at)
{
    return words_bit(levels, at);
}

static void *create(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error)
{
    (void)variant;
    (void)options;
    *samples = v27_samples_for(CLASSIC_BITS);
    return v27_modulator_create(bit, picture->levels, CLASSIC_BITS, error);
}

static void read_samples(void *sender, float *samples, size_t count)
{
    v27_modulate(sender, samples, count);
}

static void destroy(void *sender)
{
    v27_modulator_destroy(sender);
}

static const tx_scan scan = {.shape = shape, .create = create, .rate_hz = V27_RATE_HZ, .suits_serial = true};

const tx_family tx_classic = {
    .name = name,
    .purpose = purpose,
    .scan = &scan,
    .read = read_samples,
    .destroy = destroy,
};
