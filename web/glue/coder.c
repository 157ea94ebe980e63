/* The photo coder. It is a module of its own, since it is large and listening does not need it. */
#include "codec/picture/av1.h"
#include "web/glue/export.h"

/* Gives the bytes, after their number in four, for the caller to free; or NULL. */
uint8_t *EXPORT(code)(uint8_t *levels, int width, int height, int channels, int quantizer, int speed)
{
    buffer coded = {0}, out = {0};
    if (av1_encode_picture(
            &(still_picture){
                .width = width, .height = height, .channels = channels, .bits = 8, .levels = levels},
            quantizer, speed, &coded, NULL)) {
        buffer_add_little_endian(&out, (uint32_t)coded.size, 4);
        buffer_add(&out, coded.bytes, coded.size);
    }
    buffer_free(&coded);
    if (out.failed)
        buffer_free(&out);
    return out.bytes;
}
