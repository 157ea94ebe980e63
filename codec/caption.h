/* The one line of text that travels with a picture. */
#ifndef CODEC_CAPTION_H
#define CODEC_CAPTION_H

#include "codec/base.h"
#include "codec/picture.h"

/* NULL is none. It must be UTF-8 on one line, and not too long. */
bool caption_check(const char *caption, still_error *error);
/* How many bytes of it are whole characters within STILL_CAPTION_BYTES. */
size_t caption_start_length(const char *caption);
/* Makes text from the line safe to show: whatever is not printable becomes question marks. */
void caption_clean(char *caption);

#endif
