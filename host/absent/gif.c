#include "host/absent/absent.h"
#include "host/image/formats.h"

bool read_gif(decoding *d)
{
    return FAIL(d->error, "GIF cannot be read, as " NOT_BUILT_WITH("giflib") ", or save the picture as PNG");
}
