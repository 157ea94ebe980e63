/* Names file formats from their first bytes, so that a file we cannot use is refused with advice. */
#ifndef HOST_FOREIGN_H
#define HOST_FOREIGN_H

#include "codec/base.h"

enum { FOREIGN_HEAD = 32 }; /* bytes that are enough to tell */

typedef enum { WANTED_PICTURE, WANTED_SOUND } wanted_kind;

/* True, with the error set to what the file is and how to convert it, if it is a known format that cannot
 * serve as what is wanted. `name` is the file's, or NULL. */
bool foreign_format(const uint8_t *head, size_t size, wanted_kind wanted, const char *name,
                    still_error *error);

bool foreign_format_is_known(const uint8_t *head, size_t size);
/* Adds the file's name to advice, as a shell needs it typed. */
void advise_name(still_error *error, const char *name);

#endif
