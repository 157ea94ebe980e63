#include "host/absent/absent.h"
#include "host/image/formats.h"

bool read_heif(decoding *d)
{
    return FAIL(d->error, "HEIC and AVIF cannot be read, as " NOT_BUILT_WITH(
                              "libheif") ", or save the picture as JPEG");
}
