/* QR codes, with qrcodegen. */
#include <qrcodegen.h>
#include <stdlib.h>

#include "codec/base.h"
#include "web/glue/export.h"

/* NULL if the text is too long. */
uint8_t *EXPORT(qr_encode)(const char *text)
{
    uint8_t scratch[qrcodegen_BUFFER_LEN_MAX];
    uint8_t *code = allocate(qrcodegen_BUFFER_LEN_MAX, 1, NULL);
    if (code && qrcodegen_encodeText(text, scratch, code, qrcodegen_Ecc_MEDIUM, qrcodegen_VERSION_MIN,
                                     qrcodegen_VERSION_MAX, qrcodegen_Mask_AUTO, true))
        return code;
    free(code);
    return NULL;
}

int EXPORT(qr_side)(const uint8_t *code)
{
    return qrcodegen_getSize(code);
}

/* All that is outside the code is light. */
bool EXPORT(qr_is_dark)(const uint8_t *code, int x, int y)
{
    return qrcodegen_getModule(code, x, y);
}
