/* The file format age, version 1, with a passphrase (c2sp.org/age), on libsodium.
 *
 * scrypt makes a key of the passphrase. That key wraps a random file key, from which come the key of the
 * header's MAC and the key of the content. The content is in chunks under ChaCha20-Poly1305.
 *
 * On the line the header is packed: its fields as plain bytes, with none of its text. docs/item-format.md
 * specifies that. */
#ifndef CODEC_SEAL_AGE_H
#define CODEC_SEAL_AGE_H

#include "codec/buffer.h"

#define AGE_INTRO "age-encryption.org/"

enum {
    /* A work factor is the logarithm of scrypt's N. Each step doubles its time and memory. */
    AGE_WORK = 16,           /* 64 MB, which a phone's browser can spare */
    AGE_MOST_FILE_WORK = 18, /* what the program age chooses */
    /* The most by which sealing lengthens a payload of up to a megabyte, and a short one: */
    AGE_MOST_OVERHEAD = 97 + 17 * 16,
};

typedef enum { AGE_OPENED, AGE_WRONG_PASSPHRASE, AGE_TOO_MUCH_WORK, AGE_UNREADABLE } age_result;

/* Adds the packed form to `packed`. The passphrase is as passphrase_tidy() gives it. */
bool age_seal(const buffer *plain, const buffer *passphrase, buffer *packed, still_error *error);
/* Adds the file that the packed form stands for. False if that is too short to be one. */
bool age_unpack(const uint8_t *packed, size_t size, buffer *file);
/* The file is not trusted. Unless it opens, `plain` is left empty and the error says why. */
age_result age_open(const uint8_t *file, size_t size, const buffer *passphrase, int most_work, buffer *plain,
                    still_error *error);

#endif
