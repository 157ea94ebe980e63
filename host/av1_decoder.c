/* av1_decode_picture(), by dav1d, which can be given a limit of size. */
#include "codec/picture/av1.h"

#include <dav1d/dav1d.h>
#include <string.h>

static float colour_at(const Dav1dPicture *in, int plane, int x, int y)
{
    const uint8_t *samples = in->data[plane];
    const int other_x = clamp_int(x / 2 + 2 * (x % 2) - 1, 0, (in->p.w - 1) / 2),
              other_y = clamp_int(y / 2 + 2 * (y % 2) - 1, 0, (in->p.h - 1) / 2);
    const uint8_t *near = samples + y / 2 * in->stride[1], *far = samples + other_y * in->stride[1];
    const int sum = 9 * near[x / 2] + 3 * (near[other_x] + far[x / 2]) + far[other_x];
    return (float)sum / 16 - 128;
}

static still_picture *convert(const Dav1dPicture *in)
{
    const bool colour = in->p.layout == DAV1D_PIXEL_LAYOUT_I420;
    if (in->p.bpc != 8 || (!colour && in->p.layout != DAV1D_PIXEL_LAYOUT_I400))
        return NULL;
    still_picture *picture = still_picture_create(
        (still_shape){.width = in->p.w, .height = in->p.h, .channels = colour ? 3 : 1, .bits = 8}, NULL);
    for (int y = 0; picture && y < in->p.h; y++)
        for (int x = 0; x < in->p.w; x++) {
            uint8_t *c = picture_at(picture, x, y);
            c[0] = ((const uint8_t *)in->data[0])[y * in->stride[0] + x];
            if (colour)
                chroma_to_rgb(c[0], colour_at(in, 1, x, y), colour_at(in, 2, x, y), c);
        }
    return picture;
}

still_picture *av1_decode_picture(const uint8_t *bytes, size_t size, long most_pixels)
{
    Dav1dSettings settings;
    dav1d_default_settings(&settings);
    settings.n_threads = 1;
    settings.max_frame_delay = 1;
    settings.frame_size_limit = (unsigned)most_pixels;
    settings.logger.callback = NULL;
    Dav1dContext *context = NULL;
    Dav1dData data = {0};
    Dav1dPicture decoded = {0};
    uint8_t *copy = size && dav1d_open(&context, &settings) == 0 ? dav1d_data_create(&data, size) : NULL;
    if (copy)
        memcpy(copy, bytes, size);
    const bool got =
        copy && dav1d_send_data(context, &data) == 0 && dav1d_get_picture(context, &decoded) == 0;
    still_picture *picture = got ? convert(&decoded) : NULL;
    if (got)
        dav1d_picture_unref(&decoded);
    dav1d_data_unref(&data);
    if (context)
        dav1d_close(&context);
    return picture;
}
