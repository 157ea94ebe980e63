#include "codec/fast/av1.h"

#include <aom/aom_encoder.h>
#include <aom/aomcx.h>
#include <dav1d/dav1d.h>
#include <math.h>
#include <string.h>

enum {
    COARSEST = 63,
    LEAST_SIDE = 16,
    DELIMITER = 2 /* the bytes of a temporal delimiter, which is left out */
};
#define LEAST_BITS_A_PIXEL 0.04 /* below which a smaller picture, scaled up, looks better */

/* Full-range BT.601, with the colour at half size each way. */
static void fill_image(const still_picture *p, aom_image_t *image)
{
    const int last = p->channels - 1, green = last / 2;
    for (int y = 0; y < p->height; y++)
        for (int x = 0; x < p->width; x++) {
            const uint8_t *c = picture_at(p, x, y);
            image->planes[0][y * image->stride[0] + x] = nearest_level(luma(c[0], c[green], c[last]), 255);
            if (x % 2 || y % 2)
                continue;
            float blue = 0, red = 0;
            for (int i = 0; i < 4; i++) {
                c = picture_at(p, min_int(x + i % 2, p->width - 1), min_int(y + i / 2, p->height - 1));
                blue += (float)c[last] - luma(c[0], c[green], c[last]);
                red += (float)c[0] - luma(c[0], c[green], c[last]);
            }
            const int row = y / 2, column = x / 2;
            image->planes[1][row * image->stride[1] + column] =
                nearest_level(128 + blue / (4 * BLUE_CHROMA_SCALE), 255);
            image->planes[2][row * image->stride[2] + column] =
                nearest_level(128 + red / (4 * RED_CHROMA_SCALE), 255);
        }
}

static bool encode_at(const aom_image_t *image, int quantizer, buffer *out)
{
    const unsigned pixels = image->d_w * image->d_h;
    aom_codec_enc_cfg_t config;
    aom_codec_ctx_t codec;
    if (aom_codec_enc_config_default(aom_codec_av1_cx(), &config, AOM_USAGE_ALL_INTRA) != AOM_CODEC_OK)
        return false;
    config.g_w = image->d_w;
    config.g_h = image->d_h;
    config.g_limit = 1; /* a still picture, with the short header */
    config.monochrome = (unsigned)image->monochrome;
    config.rc_end_usage = AOM_Q;
    config.rc_min_quantizer = config.rc_max_quantizer = (unsigned)quantizer;
    if (aom_codec_enc_init(&codec, aom_codec_av1_cx(), &config, 0) != AOM_CODEC_OK)
        return false;
    aom_codec_control(&codec, AOME_SET_CPUUSED,
                      pixels <= 20000     ? 4
                      : pixels <= 100000  ? 5
                      : pixels <= 1000000 ? 6
                                          : 8);
    aom_codec_control(&codec, AOME_SET_CQ_LEVEL, (unsigned)quantizer);
    aom_codec_control(&codec, AV1E_SET_ENABLE_CDEF, 1);
    aom_codec_control(&codec, AV1E_SET_ENABLE_PALETTE, 0); /* these two cost photographs time and bits */
    aom_codec_control(&codec, AV1E_SET_ENABLE_INTRABC, 0);
    aom_codec_control(&codec, AV1E_SET_COLOR_RANGE, AOM_CR_FULL_RANGE);
    buffer_free(out);
    for (int flush = 0; flush < 2 && aom_codec_encode(&codec, flush ? NULL : image, 0, 1, 0) == AOM_CODEC_OK;
         flush++) {
        aom_codec_iter_t next = NULL;
        for (const aom_codec_cx_pkt_t *made; (made = aom_codec_get_cx_data(&codec, &next));)
            if (made->kind == AOM_CODEC_CX_FRAME_PKT && made->data.frame.sz > DELIMITER)
                buffer_add(out, (const uint8_t *)made->data.frame.buf + DELIMITER,
                           made->data.frame.sz - DELIMITER);
    }
    aom_codec_destroy(&codec);
    return out->size && !out->failed;
}

/* The finest quantizer that fits, or else the coarsest. Size falls by about a twentieth with each step. */
static bool search(const aom_image_t *image, size_t most, buffer *out)
{
    buffer trial = {0};
    bool fine = true;
    buffer_free(out);
    for (int too_fine = 0, fits = COARSEST + 1, q = 45; fine && fits - too_fine > 1;) {
        fine = encode_at(image, q, &trial);
        const double over = log((double)(trial.size + 1) / (double)(most + 1));
        *(trial.size <= most ? &fits : &too_fine) = q;
        if (trial.size <= most || q == COARSEST) {
            buffer_free(out);
            *out = trial;
            trial = (buffer){0};
        }
        q = clamp_int(q + (int)ceil(over / 0.055), too_fine + 1, fits - 1);
    }
    buffer_free(&trial);
    return fine;
}

bool av1_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_error *error)
{
    const double longest = max_int(picture->width, picture->height);
    double scale = fmin(
        1, sqrt(8 * (double)most / (soft ? 10 : 1) / LEAST_BITS_A_PIXEL / picture->width / picture->height));
    for (;;) {
        scale = fmin(1, fmax(scale, LEAST_SIDE / longest));
        const still_shape shape = {max_int(1, (int)lround(picture->width * scale)),
                                   max_int(1, (int)lround(picture->height * scale)), picture->channels, 8,
                                   STILL_FIT_STRETCH};
        still_picture *small = picture_scale(picture, 0, shape, 0, error);
        aom_image_t *image =
            small ? aom_img_alloc(NULL, AOM_IMG_FMT_I420, (unsigned)shape.width, (unsigned)shape.height, 16)
                  : NULL;
        if (image) {
            image->monochrome = picture->channels == 1;
            image->range = AOM_CR_FULL_RANGE;
            fill_image(small, image);
        }
        const bool coded = image && search(image, most, out);
        aom_img_free(image);
        still_picture_destroy(small);
        if (!coded)
            return FAIL(error, "libaom could not code the picture");
        if (out->size <= most || max_int(shape.width, shape.height) <= LEAST_SIDE)
            return true;
        scale *= 0.7;
    }
}

static float colour_at(const Dav1dPicture *in, int plane, int x, int y)
{
    const uint8_t *samples = in->data[plane];
    const int other_x = clamp_int(x / 2 + 2 * (x % 2) - 1, 0, (in->p.w - 1) / 2),
              other_y = clamp_int(y / 2 + 2 * (y % 2) - 1, 0, (in->p.h - 1) / 2);
    const uint8_t *near = samples + y / 2 * in->stride[1], *far = samples + other_y * in->stride[1];
    const int sum = 9 * near[x / 2] + 3 * (near[other_x] + far[x / 2]) + far[other_x];
    return (float)sum / 16 - 128;
}

static bool convert(const Dav1dPicture *in, still_picture *picture)
{
    const bool colour = in->p.layout == DAV1D_PIXEL_LAYOUT_I420;
    if (in->p.bpc != 8 || (!colour && in->p.layout != DAV1D_PIXEL_LAYOUT_I400))
        return false;
    still_picture *small = still_picture_create((still_shape){in->p.w, in->p.h, colour ? 3 : 1, 8}, NULL);
    for (int y = 0; small && y < in->p.h; y++)
        for (int x = 0; x < in->p.w; x++) {
            uint8_t *c = picture_at(small, x, y);
            c[0] = ((const uint8_t *)in->data[0])[y * in->stride[0] + x];
            if (colour)
                chroma_to_rgb(c[0], colour_at(in, 1, x, y), colour_at(in, 2, x, y), c);
        }
    still_shape shape = picture_shape(picture);
    shape.fit = STILL_FIT_STRETCH;
    still_picture *full = small ? picture_scale(small, 0, shape, 0, NULL) : NULL;
    if (full)
        memcpy(picture->levels, full->levels, picture_size(picture));
    still_picture_destroy(small);
    still_picture_destroy(full);
    return full != NULL;
}

bool av1_decode(const uint8_t *bytes, size_t size, still_picture *picture)
{
    Dav1dSettings settings;
    dav1d_default_settings(&settings);
    settings.n_threads = 1;
    settings.max_frame_delay = 1;
    settings.frame_size_limit = (unsigned)(picture->width * picture->height);
    settings.logger.callback = NULL;
    Dav1dContext *context = NULL;
    Dav1dData data = {0};
    Dav1dPicture decoded = {0};
    uint8_t *copy = size && dav1d_open(&context, &settings) == 0 ? dav1d_data_create(&data, size) : NULL;
    if (copy)
        memcpy(copy, bytes, size);
    const bool got =
        copy && dav1d_send_data(context, &data) == 0 && dav1d_get_picture(context, &decoded) == 0;
    const bool done = got && convert(&decoded, picture);
    if (got)
        dav1d_picture_unref(&decoded);
    dav1d_data_unref(&data);
    if (context)
        dav1d_close(&context);
    return done;
}
