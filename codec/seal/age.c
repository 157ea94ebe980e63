#include "codec/seal/age.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#define VERSION_LINE AGE_INTRO "v1\n"
#define STANZA_START "-> scrypt "
#define SALT_LABEL "age-encryption.org/v1/scrypt"
#define BASE64 sodium_base64_VARIANT_ORIGINAL_NO_PADDING

enum {
    KEY = 32,
    FILE_KEY = 16,
    SALT = 16,
    NONCE = 16,
    TAG = crypto_aead_chacha20poly1305_ietf_ABYTES,
    CHUNK_NONCE = crypto_aead_chacha20poly1305_ietf_NPUBBYTES,
    CHUNK = 1 << 16,
    SCRYPT_R = 8,
    SCRYPT_P = 1,
};

/* This is also the packed form. */
typedef struct {
    uint8_t work, salt[SALT], wrapped_key[FILE_KEY + TAG], mac[KEY];
} header;

_Static_assert(sizeof(header) + NONCE + (size_t)17 * TAG == AGE_MOST_OVERHEAD, "a header has no padding");

/* HKDF-SHA-256 (RFC 5869) for one block of output is these two HMACs. libsodium has it by name only from
 * 1.0.19. */
static void derive_key(const uint8_t file_key[FILE_KEY], const uint8_t *salt, size_t salt_size,
                       const char *info, uint8_t key[KEY])
{
    static const uint8_t first_block = 1;
    crypto_auth_hmacsha256_state state;
    crypto_auth_hmacsha256_init(&state, salt, salt_size);
    crypto_auth_hmacsha256_update(&state, file_key, FILE_KEY);
    crypto_auth_hmacsha256_final(&state, key);
    crypto_auth_hmacsha256_init(&state, key, KEY);
    crypto_auth_hmacsha256_update(&state, (const uint8_t *)info, strlen(info));
    crypto_auth_hmacsha256_update(&state, &first_block, 1);
    crypto_auth_hmacsha256_final(&state, key);
    sodium_memzero(&state, sizeof state);
}

static bool derive_wrapping_key(const header *h, const buffer *passphrase, uint8_t key[KEY],
                                still_error *error)
{
    uint8_t salt[sizeof SALT_LABEL - 1 + SALT];
    memcpy(salt, SALT_LABEL, sizeof salt - SALT);
    memcpy(salt + sizeof salt - SALT, h->salt, SALT);
    return crypto_pwhash_scryptsalsa208sha256_ll(passphrase->bytes, passphrase->size, salt, sizeof salt,
                                                 (uint64_t)1 << h->work, SCRYPT_R, SCRYPT_P, key, KEY) == 0 ||
           out_of_memory(error);
}

static void add_base64(buffer *out, const uint8_t *bytes, size_t size)
{
    char text[sodium_base64_ENCODED_LEN(KEY, BASE64)];
    buffer_printf(out, "%s", sodium_bin2base64(text, sizeof text, bytes, size, BASE64));
}

/* This much of the header is under its MAC. */
static void add_header_start(const header *h, buffer *out)
{
    buffer_printf(out, VERSION_LINE STANZA_START);
    add_base64(out, h->salt, sizeof h->salt);
    buffer_printf(out, " %d\n", h->work);
    add_base64(out, h->wrapped_key, sizeof h->wrapped_key);
    buffer_printf(out, "\n---");
}

static void add_header(const header *h, buffer *out)
{
    add_header_start(h, out);
    buffer_printf(out, " ");
    add_base64(out, h->mac, sizeof h->mac);
    buffer_printf(out, "\n");
}

static bool compute_mac(const header *h, const uint8_t file_key[FILE_KEY], uint8_t mac[KEY])
{
    uint8_t key[KEY];
    buffer text = {0};
    add_header_start(h, &text);
    derive_key(file_key, (const uint8_t *)"", 0, "header", key);
    crypto_auth_hmacsha256(mac, text.bytes, text.size, key);
    sodium_memzero(key, sizeof key);
    const bool done = !text.failed;
    buffer_free(&text);
    return done;
}

/* A chunk's nonce is its number, and then whether it is the last. */
static void chunk_nonce(size_t number, bool is_last, uint8_t nonce[CHUNK_NONCE])
{
    memset(nonce, 0, CHUNK_NONCE);
    nonce[CHUNK_NONCE - 1] = is_last;
    for (int i = CHUNK_NONCE - 2; number; i--, number >>= 8)
        nonce[i] = (uint8_t)number;
}

static bool seal_content(const buffer *plain, const uint8_t file_key[FILE_KEY], buffer *out)
{
    uint8_t key[KEY], salt[NONCE], nonce[CHUNK_NONCE];
    uint8_t *chunk = allocate(CHUNK + TAG, 1, NULL);
    if (!chunk)
        return false;
    randombytes_buf(salt, sizeof salt);
    buffer_add(out, salt, sizeof salt);
    derive_key(file_key, salt, sizeof salt, "payload", key);
    for (size_t at = 0; at == 0 || at < plain->size; at += CHUNK) {
        const size_t size = min_size(plain->size - at, CHUNK);
        chunk_nonce(at / CHUNK, at + size == plain->size, nonce);
        crypto_aead_chacha20poly1305_ietf_encrypt(chunk, NULL, plain->bytes + at, size, NULL, 0, NULL, nonce,
                                                  key);
        buffer_add(out, chunk, size + TAG);
    }
    sodium_memzero(key, sizeof key);
    free(chunk);
    return !out->failed;
}

static bool start_sodium(still_error *error)
{
    return sodium_init() >= 0 || FAIL(error, "libsodium could not be started");
}

bool age_seal(const buffer *plain, const buffer *passphrase, buffer *packed, still_error *error)
{
    static const uint8_t zero_nonce[CHUNK_NONCE];
    uint8_t file_key[FILE_KEY], wrapping_key[KEY];
    header h = {.work = AGE_WORK};
    if (!start_sodium(error))
        return false;
    randombytes_buf(h.salt, sizeof h.salt);
    if (!derive_wrapping_key(&h, passphrase, wrapping_key, error))
        return false;
    randombytes_buf(file_key, sizeof file_key);
    crypto_aead_chacha20poly1305_ietf_encrypt(h.wrapped_key, NULL, file_key, FILE_KEY, NULL, 0, NULL,
                                              zero_nonce, wrapping_key);
    bool sealed = compute_mac(&h, file_key, h.mac);
    buffer_add(packed, &h, sizeof h);
    sealed = sealed && seal_content(plain, file_key, packed);
    sodium_memzero(file_key, sizeof file_key);
    sodium_memzero(wrapping_key, sizeof wrapping_key);
    return sealed || out_of_memory(error);
}

bool age_unpack(const uint8_t *packed, size_t size, buffer *file)
{
    header h;
    if (size < sizeof h + NONCE + TAG)
        return false;
    memcpy(&h, packed, sizeof h);
    add_header(&h, file);
    buffer_add(file, packed + sizeof h, size - sizeof h);
    return !file->failed;
}

/* Reads a field and the `after` bytes that follow it, and moves *at past them. */
static bool take_base64(const uint8_t *file, size_t size, size_t *at, uint8_t *field, size_t field_size,
                        size_t after)
{
    const size_t length = sodium_base64_ENCODED_LEN(field_size, BASE64) - 1;
    if (*at + length + after > size ||
        sodium_base642bin(field, field_size, (const char *)file + *at, length, NULL, NULL, NULL, BASE64) != 0)
        return false;
    *at += length + after;
    return true;
}

/* The format has one spelling for each header. So it is read loosely, and must then be written out the same.
 * Returns its size, or 0. */
static size_t read_header(const uint8_t *file, size_t size, header *h)
{
    size_t at = strlen(VERSION_LINE STANZA_START);
    if (!take_base64(file, size, &at, h->salt, sizeof h->salt, strlen(" ")))
        return 0;
    int work = 0;
    for (; at < size && file[at] >= '0' && file[at] <= '9' && work <= UINT8_MAX; at++)
        work = 10 * work + file[at] - '0';
    h->work = (uint8_t)work;
    at += strlen("\n");
    if (!take_base64(file, size, &at, h->wrapped_key, sizeof h->wrapped_key, strlen("\n--- ")) ||
        !take_base64(file, size, &at, h->mac, sizeof h->mac, strlen("\n")))
        return 0;
    buffer again = {0};
    add_header(h, &again);
    const bool is_same = !again.failed && again.size == at && memcmp(again.bytes, file, at) == 0;
    buffer_free(&again);
    return is_same && h->work > 0 ? at : 0;
}

/* Only the whole of an empty content may be an empty chunk. */
static bool open_content(const uint8_t *bytes, size_t size, const uint8_t file_key[FILE_KEY], buffer *plain)
{
    uint8_t key[KEY], nonce[CHUNK_NONCE];
    uint8_t *chunk = size >= NONCE + TAG ? allocate(CHUNK, 1, NULL) : NULL;
    if (!chunk)
        return false;
    derive_key(file_key, bytes, NONCE, "payload", key);
    bool is_authentic = true;
    for (size_t at = NONCE, number = 0; is_authentic && at < size; at += CHUNK + TAG, number++) {
        const size_t sealed_size = min_size(size - at, CHUNK + TAG);
        chunk_nonce(number, at + sealed_size == size, nonce);
        is_authentic = (sealed_size > TAG || number == 0) &&
                       crypto_aead_chacha20poly1305_ietf_decrypt(chunk, NULL, NULL, bytes + at, sealed_size,
                                                                 NULL, 0, nonce, key) == 0;
        if (is_authentic)
            buffer_add(plain, chunk, sealed_size - TAG);
    }
    sodium_memzero(key, sizeof key);
    free(chunk);
    return is_authentic && !plain->failed;
}

static age_result unwrap_file_key(const header *h, const buffer *passphrase, uint8_t file_key[FILE_KEY],
                                  still_error *error)
{
    static const uint8_t zero_nonce[CHUNK_NONCE];
    uint8_t wrapping_key[KEY];
    if (!derive_wrapping_key(h, passphrase, wrapping_key, error))
        return AGE_TOO_MUCH_WORK;
    const int trouble = crypto_aead_chacha20poly1305_ietf_decrypt(
        file_key, NULL, NULL, h->wrapped_key, sizeof h->wrapped_key, NULL, 0, zero_nonce, wrapping_key);
    sodium_memzero(wrapping_key, sizeof wrapping_key);
    if (!trouble)
        return AGE_OPENED;
    error_set(error, "that passphrase does not open it");
    return AGE_WRONG_PASSPHRASE;
}

age_result age_open(const uint8_t *file, size_t size, const buffer *passphrase, int most_work, buffer *plain,
                    still_error *error)
{
    header h;
    if (!start_sodium(error))
        return AGE_UNREADABLE;
    const size_t header_size = read_header(file, size, &h);
    if (!header_size) {
        error_set(error, "its header is damaged, or it was not sealed with a passphrase");
        return AGE_UNREADABLE;
    }
    if (h.work > most_work) {
        error_set(error, "it asks for too much memory to open (a work factor of %d; the limit is %d)", h.work,
                  most_work);
        return AGE_TOO_MUCH_WORK;
    }
    uint8_t file_key[FILE_KEY], mac[KEY];
    const age_result result = unwrap_file_key(&h, passphrase, file_key, error);
    if (result != AGE_OPENED)
        return result;
    const bool is_authentic = compute_mac(&h, file_key, mac) && crypto_verify_32(mac, h.mac) == 0 &&
                              open_content(file + header_size, size - header_size, file_key, plain);
    sodium_memzero(file_key, sizeof file_key);
    if (is_authentic)
        return AGE_OPENED;
    buffer_free(plain);
    error_set(error, "it has been changed or cut short since it was sealed");
    return AGE_UNREADABLE;
}
