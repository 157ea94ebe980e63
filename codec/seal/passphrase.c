#include "codec/seal/passphrase.h"

#include <sodium.h>
#include <string.h>

#include "codec/plain_text.h"
#include "codec/utf8.h"

enum { BYTE_ORDER_MARK = 0xFEFF, NO_BREAK_SPACE = 0xA0, IDEOGRAPHIC_SPACE = 0x3000 };

static bool separates_words(int32_t code)
{
    return code == ' ' || (code >= '\t' && code <= '\r') || code == BYTE_ORDER_MARK ||
           code == NO_BREAK_SPACE || code == IDEOGRAPHIC_SPACE;
}

bool passphrase_tidy(const char *typed, buffer *tidy, still_error *error)
{
    *tidy = (buffer){0};
    if (strlen(typed) > PASSPHRASE_MOST_BYTES)
        return FAIL(error, "the passphrase is longer than %d bytes", PASSPHRASE_MOST_BYTES);
    if (!text_is_utf8(typed, strlen(typed)))
        return FAIL(error, "the passphrase is not in UTF-8");
    char words[PASSPHRASE_MOST_BYTES + 1];
    size_t length = 0;
    for (bool owes_space = false; *typed;) {
        const char *start = typed;
        if (separates_words(utf8_next(&typed))) {
            owes_space = length > 0;
            continue;
        }
        if (owes_space)
            words[length++] = ' ';
        owes_space = false;
        memcpy(words + length, start, (size_t)(typed - start));
        length += (size_t)(typed - start);
    }
    words[length] = 0;
    const bool composed = length && unicode_compose(words, tidy) && !tidy->failed;
    sodium_memzero(words, sizeof words);
    if (composed)
        return true;
    passphrase_forget(tidy);
    return length ? out_of_memory(error) : FAIL(error, "the passphrase is empty");
}

void passphrase_forget(buffer *passphrase)
{
    if (passphrase->size)
        sodium_memzero(passphrase->bytes, passphrase->size);
    buffer_free(passphrase);
}

/* Each list has a power of two of letters, so that a random byte picks among them evenly. */
bool passphrase_make_up(char words[MADE_UP_PASSPHRASE_BYTES], still_error *error)
{
    static const char consonants[] = "bdfghjklmnprstvz", vowels[] = "aiou";
    enum { WORD = 6 };
    uint8_t chance[MADE_UP_PASSPHRASE_BYTES];
    if (sodium_init() < 0)
        return FAIL(error, "libsodium could not be started");
    randombytes_buf(chance, sizeof chance);
    for (int i = 0; i < MADE_UP_PASSPHRASE_BYTES; i++) {
        const char *letters = i % 2 ? vowels : consonants;
        words[i] = (char)(i % WORD == WORD - 1 ? ' ' : letters[chance[i] % strlen(letters)]);
    }
    words[MADE_UP_PASSPHRASE_BYTES - 1] = 0;
    sodium_memzero(chance, sizeof chance);
    return true;
}
