/* Text and names that come from a stranger, and what makes them safe. */
#ifndef CODEC_PLAIN_TEXT_H
#define CODEC_PLAIN_TEXT_H

#include "codec/buffer.h"
#include "codec/content.h"

/* Whether the bytes are UTF-8 with no zero among them. A zero follows them. */
bool text_is_utf8(const char *text, size_t size);
/* Adds the text, with a question mark for all that could steer a terminal or turn the writing round. Line
 * ends and tabs stay. */
void text_add_for_terminal(buffer *out, const char *text);
/* Makes a name of `size` bytes that need not end in a zero. It is printable UTF-8 with no folder in it, and
 * may be empty. */
void name_clean(const char *given, size_t size, char name[STILL_NAME_BYTES + 1]);
/* How many bytes of the text are whole characters within `most`. */
size_t text_start_length(const char *text, size_t most);

#endif
