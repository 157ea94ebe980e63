/* Reads the whole of a small file, as bytes or as text. "-" is standard input. */
#ifndef HOST_CONTENTS_H
#define HOST_CONTENTS_H

#include "codec/buffer.h"

/* A file that is known to be larger than `most` is refused before any of it is read. */
bool contents_read(const char *path, size_t most, buffer *out, still_error *error);
/* Gives UTF-8 with no byte-order mark. The file may be that, or UTF-16 with such a mark, as Windows saves it.
 */
bool contents_read_text(const char *path, size_t most, buffer *out, still_error *error);

#endif
