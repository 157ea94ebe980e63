#include "tx/item_maker.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "codec/parcel.h"
#include "codec/picture/message.h"
#include "codec/picture/page_coder.h"
#include "codec/picture/sketch.h"
#include "codec/plain_text.h"
#include "codec/seal/age.h"
#include "codec/seal/passphrase.h"

/* The most that sealing adds to a picture's message: that of age, the mark, and a parcel's type and empty
 * details. */
enum { SEALED_PICTURE_OVERHEAD = AGE_MOST_OVERHEAD + sizeof PARCEL_MARK - 1 + 2 };

link_options link_options_of(const still_tx_options *options, tx_mode mode, int baud)
{
    return (link_options){.mode = mode,
                          .baud = baud,
                          .times = max_int(options->repeat, 1),
                          .seconds = options->seconds,
                          .level_db = options->level_db};
}

item_form item_form_of(const still_item *what, const still_tx_options *options)
{
    if (options->passphrase)
        return ITEM_SEALED;
    return what->kind == STILL_PICTURE && !what->is_page ? ITEM_PICTURE : ITEM_PARCEL;
}

static size_t capacity_for(const item_recipe *how)
{
    const link_options link = link_options_of(how->options, how->mode, how->baud);
    return how->mode.family->link->capacity(&link);
}

static bool refuse_length(const item_recipe *how, const item *it, still_error *error)
{
    const size_t length = it->payload.size;
    const link_options link = link_options_of(how->options, how->mode, how->baud);
    const double least_s = link.times * how->mode.family->link->least_seconds(&link, length);
    if (link.seconds > 0 && isfinite(least_s))
        return FAIL(error, "%g s is too short for %s; the least that would do is %.2f s", link.seconds,
                    tx_mode_name(how->mode), ceil(100 * least_s) / 100);
    if (it->form != ITEM_PICTURE)
        return FAIL(error, "it is more than the %zu bytes that %s can carry in one sound", capacity_for(how),
                    tx_mode_name(how->mode));
    return FAIL_AS(ERROR_NEEDS_A_LIMIT, error,
                   "the exact picture is more than the %zu bytes that %s can carry; " NEEDS_A_LIMIT,
                   capacity_for(how), tx_mode_name(how->mode));
}

bool item_details(const still_item *what, const item_recipe *how, details *d, still_error *error)
{
    *d = (details){.number = how->number, .of = how->of, .is_live = how->every_s > 0};
    if (!caption_check(how->options->caption, error) || !sstv_callsign_check(how->options->callsign, error))
        return false;
    if (how->options->callsign)
        snprintf(d->callsign, sizeof d->callsign, "%s", how->options->callsign);
    if (how->options->caption)
        snprintf(d->caption, sizeof d->caption, "%s", how->options->caption);
    if (what->name)
        name_clean(what->name, strlen(what->name), d->name);
    if (how->marks_details)
        d->size = how->size;
    if (what->place)
        d->place = *what->place;
    d->place.time[sizeof d->place.time - 1] = 0;
    return true;
}

/* Coding with loss would break the print in a picture of one bit. */
static bool write_message(const still_picture *picture, const details *d, const item_recipe *how, size_t room,
                          buffer *out, still_error *error)
{
    const still_tx_options *options = how->options;
    const bool may_lose = picture->bits > 1 && (options->seconds > 0 || options->bytes);
    const coding_limits limits = {
        .room = picture->bits > 1 ? room : SIZE_MAX,
        .bytes = may_lose ? options->bytes : 0,
        .lossy = may_lose,
        .resize = options->resize,
        .thumbnail = !how->mode.family->link->is_rateless,
    };
    return message_write(picture, d, limits, options->cache, out, error);
}

static bool write_picture_parcel(const still_item *what, const details *d, const item_recipe *how,
                                 buffer *out, still_error *error)
{
    buffer body = {0};
    bool written;
    if (what->is_page) {
        written = page_encode(what->picture, &body, error) &&
                  parcel_write(PARCEL_PAGE, d, body.bytes, body.size, out, error);
    } else {
        const size_t most = min_size(capacity_for(how), STILL_MOST_FILE_BYTES);
        written = write_message(what->picture, d, how, most - min_size(most, SEALED_PICTURE_OVERHEAD), &body,
                                error) &&
                  parcel_write(PARCEL_PICTURE, &(details){0}, body.bytes, body.size, out, error);
    }
    buffer_free(&body);
    return written;
}

static bool check_text(const still_item *what, still_error *error)
{
    if (!what->size)
        return FAIL(error, "the text is empty");
    buffer copy = {0};
    buffer_add(&copy, what->bytes, min_size(what->size, STILL_MOST_FILE_BYTES + 1));
    const bool is_text = what->size > STILL_MOST_FILE_BYTES || text_is_utf8(buffer_text(&copy), copy.size);
    buffer_free(&copy);
    return is_text || FAIL(error, "the text is not in UTF-8");
}

static bool write_parcel(const still_item *what, const details *d, const item_recipe *how, buffer *out,
                         still_error *error)
{
    switch (what->kind) {
    case STILL_PICTURE:
        return write_picture_parcel(what, d, how, out, error);
    case STILL_TEXT:
        return check_text(what, error) && parcel_write(PARCEL_TEXT, d, what->bytes, what->size, out, error);
    case STILL_FILE:
        return parcel_write(PARCEL_FILE, d, what->bytes, what->size, out, error);
    default:
        return FAIL(error, "an item to send is a picture, a text or a file");
    }
}

static bool write_sealed(const still_item *what, const details *d, const item_recipe *how, buffer *out,
                         still_error *error)
{
    buffer passphrase, plain = {0};
    if (!passphrase_tidy(how->options->passphrase, &passphrase, error))
        return false;
    buffer_printf(&plain, PARCEL_MARK);
    const bool sealed =
        write_parcel(what, d, how, &plain, error) && age_seal(&plain, &passphrase, out, error);
    passphrase_forget(&passphrase);
    buffer_free(&plain);
    return sealed;
}

static bool write_payload(item *it, const still_item *what, const item_recipe *how, still_error *error)
{
    details d;
    if (!item_details(what, how, &d, error))
        return false;
    switch (it->form) {
    case ITEM_PICTURE:
        return write_message(what->picture, &d, how, capacity_for(how), &it->payload, error);
    case ITEM_PARCEL:
        return write_parcel(what, &d, how, &it->payload, error);
    default:
        return write_sealed(what, &d, how, &it->payload, error);
    }
}

bool item_add_preview(item *it, const still_picture *picture, still_error *error)
{
    const uint8_t *message = it->payload.bytes;
    still_picture *arriving = picture_stretch(picture, message_shape(message), error);
    it->preview = arriving ? sketch_of_picture(arriving, message_is_lossy(message), error) : NULL;
    still_picture_destroy(arriving);
    return it->preview != NULL;
}

static bool fill(item *it, const still_item *what, const item_recipe *how, still_error *error)
{
    if (what->kind == STILL_PICTURE ? !what->picture : what->size && !what->bytes)
        return FAIL(error, "the item has no content");
    if (!write_payload(it, what, how, error))
        return false;
    if (it->payload.size > capacity_for(how))
        return refuse_length(how, it, error);
    it->checksum = item_checksum(it->form, it->payload.bytes, it->payload.size);
    if (it->form != ITEM_PICTURE)
        return true;
    const bool has_room = how->mode.family->link->is_rateless && !how->baud && !how->size.photograph;
    return !(has_room || how->with_preview) || item_add_preview(it, what->picture, error);
}

bool item_make(item *out, const still_item *what, const item_recipe *how, still_error *error)
{
    *out = (item){.form = item_form_of(what, how->options),
                  .number = max_int(how->number, 1),
                  .of = max_int(how->of, 1),
                  .size = how->size};
    out->is_live = how->every_s > 0 && out->form == ITEM_PICTURE && out->of == 1;
    if (fill(out, what, how, error))
        return true;
    item_clear(out);
    return false;
}
