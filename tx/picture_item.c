#include "tx/picture_item.h"

#include <math.h>

#include "codec/picture/message.h"
#include "codec/picture/sketch.h"

link_options link_options_of(const still_tx_options *options, tx_mode mode, int baud)
{
    return (link_options){.mode = mode,
                          .baud = baud,
                          .times = max_int(options->repeat, 1),
                          .seconds = options->seconds,
                          .level_db = options->level_db};
}

static bool refuse_length(tx_mode mode, const link_options *how, size_t length, still_error *error)
{
    const tx_link *link = mode.family->link;
    const double least_s = how->times * link->least_seconds(how, length);
    if (how->seconds > 0 && isfinite(least_s))
        return FAIL(error, "%g s is too short for %s; the least that would do is %.2f s", how->seconds,
                    tx_mode_name(mode), ceil(100 * least_s) / 100);
    return FAIL(error, "the exact picture is more than the %zu bytes that %s can carry; " NEEDS_A_LIMIT,
                link->capacity(how), tx_mode_name(mode));
}

static bool add_preview(item *it, const still_picture *picture, still_error *error)
{
    const uint8_t *message = it->payload.bytes;
    still_picture *arriving = picture_stretch(picture, message_shape(message), error);
    it->preview = arriving ? sketch_of_picture(arriving, message_is_lossy(message), error) : NULL;
    still_picture_destroy(arriving);
    return it->preview != NULL;
}

static bool fill(item *it, const still_picture *picture, const still_tx_options *options, tx_mode mode,
                 int baud, still_error *error)
{
    const link_options how = link_options_of(options, mode, baud);
    const coding_limits limits = {
        .room = mode.family->link->capacity(&how),
        .bytes = options->bytes,
        .lossy = options->seconds > 0 || options->bytes,
        .resize = options->resize,
        .thumbnail = !mode.family->link->is_rateless,
    };
    if (!message_write(picture, options->caption, limits, options->cache, &it->payload, error))
        return false;
    it->checksum = message_checksum(it->payload.bytes);
    return it->payload.size <= limits.room || refuse_length(mode, &how, it->payload.size, error);
}

bool picture_item_make(item *out, const still_picture *picture, const still_tx_options *options, tx_mode mode,
                       int baud, bool with_preview, still_error *error)
{
    *out = (item){.form = ITEM_PICTURE, .number = 1, .of = 1};
    const bool previewed = with_preview || mode.family->link->is_rateless;
    if (fill(out, picture, options, mode, baud, error) && (!previewed || add_preview(out, picture, error)))
        return true;
    item_clear(out);
    return false;
}
