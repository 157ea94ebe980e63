#include "host/image/decoding.h"

#include <libexif/exif-data.h>
#include <string.h>

#include "codec/buffer.h"
#include "host/image/place.h"

bool decoding_begin(decoding *d, int64_t width, int64_t height)
{
    if (!picture_size_allowed(width, height, d->error))
        return false;
    d->picture = still_picture_create((still_shape){.width = (int)width,
                                                    .height = (int)height,
                                                    .channels = d->channels,
                                                    .bits = 8,
                                                    .fit = STILL_FIT_DEFAULT},
                                      d->error);
    d->row = allocate((size_t)width, 4, d->error);
    return d->picture && d->row;
}

void decoding_put(decoding *d, uint8_t *rgba, int count, int x, int step, int y)
{
    colour_apply(d->colour, rgba, count);
    for (int i = 0; i < count; i++, rgba += 4) {
        uint8_t *pixel = picture_at(d->picture, x + i * step, y);
        const int alpha = rgba[3];
        for (int c = 0; c < d->channels; c++) {
            const int level =
                d->channels == 3 ? rgba[c] : nearest_level(luma(rgba[0], rgba[1], rgba[2]), 255);
            pixel[c] = (uint8_t)((level * alpha + 255 * (255 - alpha) + 127) / 255);
        }
    }
}

void decoding_take_exif(decoding *d, const uint8_t *exif, size_t size)
{
    /* libexif wants JPEG's "Exif" prefix, which PNG and WebP leave off. */
    buffer block = {0};
    if (size < 6 || memcmp(exif, "Exif\0", 6) != 0)
        buffer_add(&block, "Exif\0", 6);
    buffer_add(&block, exif, min_size(size, UINT16_MAX));
    ExifData *data = block.failed ? NULL : exif_data_new_from_data(block.bytes, (unsigned)block.size);
    if (data) {
        const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
        if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2) {
            const int orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
            d->orientation = orientation <= 8 ? orientation : 0;
        }
        d->place = place_of_exif(data);
        exif_data_unref(data);
    }
    buffer_free(&block);
}

turning turning_of(int orientation)
{
    static const bool mirrors_x[9] = {[2] = true, [3] = true, [7] = true, [8] = true};
    static const bool mirrors_y[9] = {[3] = true, [4] = true, [6] = true, [7] = true};
    return (turning){.mirrors_x = mirrors_x[orientation],
                     .mirrors_y = mirrors_y[orientation],
                     .transposes = orientation >= 5};
}

bool decoding_locate_crop(const decoding *d, int width, int height, rectangle *part)
{
    const turning turn = turning_of(d->orientation);
    if (!crop_locate(&d->crop, turn.transposes ? height : width, turn.transposes ? width : height, part,
                     d->error))
        return false;
    if (turn.transposes)
        *part = (rectangle){.x = part->y, .y = part->x, .width = part->height, .height = part->width};
    if (turn.mirrors_x)
        part->x = width - part->x - part->width;
    if (turn.mirrors_y)
        part->y = height - part->y - part->height;
    return true;
}
