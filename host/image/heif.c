/* HEIC and AVIF, through libheif, which also turns and crops the picture as the file says. */
#include "host/image/formats.h"

#include <libheif/heif.h>
#include <stdlib.h>

static bool check(decoding *d, struct heif_error result)
{
    return result.code == heif_error_Ok || FAIL(d->error, "unreadable HEIC or AVIF: %s", result.message);
}

static void take_colours(decoding *d, const struct heif_image_handle *handle)
{
    const size_t size = heif_image_handle_get_raw_color_profile_size(handle);
    void *profile = size ? malloc(size) : NULL;
    struct heif_color_profile_nclx *n = NULL;
    if (profile && heif_image_handle_get_raw_color_profile(handle, profile).code == heif_error_Ok) {
        d->colour = colour_of_profile(profile, size, false);
    } else if (heif_image_handle_get_nclx_color_profile(handle, &n).code == heif_error_Ok) {
        if (n->color_primary_white_y > 0) /* else they are not stated */
            d->colour = colour_of_primaries((double[]){n->color_primary_white_x, n->color_primary_white_y,
                                                       n->color_primary_red_x, n->color_primary_red_y,
                                                       n->color_primary_green_x, n->color_primary_green_y,
                                                       n->color_primary_blue_x, n->color_primary_blue_y});
        heif_nclx_color_profile_free(n);
    }
    free(profile);
}

static bool read_image(decoding *d, const struct heif_image_handle *handle)
{
    struct heif_image *image = NULL;
    if (!picture_size_allowed(heif_image_handle_get_width(handle), heif_image_handle_get_height(handle),
                              d->error) ||
        !check(d, heif_decode_image(handle, &image, heif_colorspace_RGB, heif_chroma_interleaved_RGBA, NULL)))
        return false;
    int stride = 0;
    uint8_t *rows = heif_image_get_plane(image, heif_channel_interleaved, &stride);
    const bool begun = decoding_begin(d, heif_image_get_width(image, heif_channel_interleaved),
                                      heif_image_get_height(image, heif_channel_interleaved));
    take_colours(d, handle);
    for (int y = 0; begun && y < d->picture->height; y++)
        decoding_put(d, rows + (size_t)y * (size_t)stride, d->picture->width, 0, 1, y);
    heif_image_release(image);
    return begun;
}

bool read_heif(decoding *d)
{
    struct heif_context *context = heif_context_alloc();
    struct heif_image_handle *handle = NULL;
    const bool done =
        check(d, heif_context_read_from_memory_without_copy(context, d->bytes, d->size, NULL)) &&
        check(d, heif_context_get_primary_image_handle(context, &handle)) && read_image(d, handle);
    if (handle)
        heif_image_handle_release(handle);
    heif_context_free(context);
    return done;
}
