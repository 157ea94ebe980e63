/* Passphrases: making the same words the same bytes, and making strong ones up. */
#ifndef CODEC_SEAL_PASSPHRASE_H
#define CODEC_SEAL_PASSPHRASE_H

#include "codec/buffer.h"

enum { PASSPHRASE_MOST_BYTES = 1000, MADE_UP_PASSPHRASE_BYTES = 30 };

/* Sets `tidy` to the words of the UTF-8 text, with one space between them and their accents composed. */
bool passphrase_tidy(const char *typed, buffer *tidy, still_error *error);
/* Wipes it, and frees it. */
void passphrase_forget(buffer *passphrase);
/* Gives five words of five letters that can be said aloud, which hold 80 bits of chance. */
bool passphrase_make_up(char words[MADE_UP_PASSPHRASE_BYTES], still_error *error);

/* Adds the text in Unicode's normal form C. The platform defines this: host/unicode.c, or the page. */
bool unicode_compose(const char *text, buffer *out);

#endif
