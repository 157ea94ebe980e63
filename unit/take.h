/* Takes the picture that an argument of a command names. */
#ifndef UNIT_TAKE_H
#define UNIT_TAKE_H

#include "unit/options.h"

still_source_options source_options(const options *o, still_shape shape);
/* Of video, the first picture. "testcard" is the built-in one; "./testcard" is a file. */
still_picture *take_picture(const options *o, const char *name, still_shape shape, still_error *error);

#endif
