/* The one line of text that travels with a picture. */
#ifndef CODEC_CAPTION_H
#define CODEC_CAPTION_H

#include "codec/base.h"
#include "codec/picture.h"

/* NULL is none. It must be UTF-8 on one line, and not too long. */
bool caption_check(const char *caption, still_error *error);
/* Makes text from the line safe to show: whatever is not printable becomes question marks. */
void caption_clean(char *caption);

#endif
