#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "codec/seal/passphrase.h"

bool unicode_compose(const char *text, buffer *out)
{
    char *composed = (char *)utf8proc_NFC((const utf8proc_uint8_t *)text);
    if (!composed)
        return false;
    buffer_add(out, composed, strlen(composed));
    sodium_memzero(composed, strlen(composed));
    free(composed);
    return true;
}
