/* av1_encode_picture(), by libaom. */
#include "codec/picture/av1.h"

#include <aom/aom_encoder.h>
#include <aom/aomcx.h>
#include <errno.h>

enum { DELIMITER = 2 }; /* the bytes of a temporal delimiter, which is left out */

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

static bool encode_at(const aom_image_t *image, int quantizer, int speed, buffer *out)
{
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
    aom_codec_control(&codec, AOME_SET_CPUUSED, speed);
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

bool av1_encode_picture(const still_picture *picture, int quantizer, int speed, buffer *out,
                        still_error *error)
{
    errno = 0;
    aom_image_t *image =
        aom_img_alloc(NULL, AOM_IMG_FMT_I420, (unsigned)picture->width, (unsigned)picture->height, 16);
    if (image) {
        image->monochrome = picture->channels == 1;
        image->range = AOM_CR_FULL_RANGE;
        fill_image(picture, image);
    }
    const bool coded = image && encode_at(image, quantizer, speed, out);
    aom_img_free(image);
    if (coded)
        return true;
    if (errno == ENOMEM)
        return FAIL_AS(ERROR_OUT_OF_MEMORY, error, OUT_OF_MEMORY " in the AV1 coder");
    return FAIL(error, "libaom could not code the picture");
}
