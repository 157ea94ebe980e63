#include "host/absent/absent.h"
#include "host/image/formats.h"

bool read_tiff(decoding *d)
{
    return FAIL(d->error, "TIFF cannot be read, as " NOT_BUILT_WITH(
                              "libtiff 4.5 or later") ", or save the picture as PNG");
}
