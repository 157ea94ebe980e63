#include "unit/take.h"

#include "codec/pixels.h"

still_source_options source_options(const options *o, still_shape shape)
{
    return (still_source_options){shape, o->window, o->samples, o->video_rate_hz, o->skip_s};
}

still_picture *take_picture(const options *o, const char *name, still_shape shape, still_error *error)
{
    if (strcmp(name, "testcard") == 0)
        return picture_testcard(shape, error);
    const still_source_options how = source_options(o, shape);
    still_source *source = still_source_open(name, &how, error);
    const still_picture *first = NULL;
    still_picture *picture =
        source && still_source_next(source, &first, error) ? picture_copy(first, error) : NULL;
    still_source_close(source);
    return picture;
}
