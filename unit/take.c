#include "unit/take.h"

#include "codec/pixels.h"

still_picture *take_picture(const options *o, const char *name, still_shape shape, still_error *error)
{
    (void)o;
    return strcmp(name, "testcard") == 0 ? picture_testcard(shape, error)
                                         : still_picture_load(name, shape, error);
}
