/* av1_encode_picture(), by way of the page, which holds the module of coder.c. */
#include "codec/picture/av1.h"
#include "web/glue/export.h"

/* Without its assembly code libaom is several times slower, so it is asked to be less thorough. */
enum { LEAST_SPEED = 6 };

/* It calls take_coded() unless it fails. */
void IMPORT(code_picture)(const uint8_t *levels, int width, int height, int channels, int quantizer,
                          int speed, buffer *out);

void EXPORT(take_coded)(buffer *out, const uint8_t *bytes, size_t size)
{
    buffer_add(out, bytes, size);
}

bool av1_encode_picture(const still_picture *picture, int quantizer, int speed, buffer *out,
                        still_error *error)
{
    buffer_free(out);
    code_picture(picture->levels, picture->width, picture->height, picture->channels, quantizer,
                 max_int(speed, LEAST_SPEED), out);
    return (out->size && !out->failed) ||
           FAIL(error, "the picture could not be coded; the device may be short of memory");
}
