/* What the core asks of its platform, apart from AV1. */
#include <sodium.h>
#include <string.h>

#include "codec/seal/passphrase.h"
#include "codec/seed.h"
#include "web/glue/export.h"

/* It uses the browser's own source, which is fit for keys. */
void IMPORT(fill_at_random)(void *bytes, size_t size);

uint64_t unrepeatable_seed(void)
{
    uint64_t seed;
    fill_at_random(&seed, sizeof seed);
    return seed;
}

void randombytes_buf(void *const buf, const size_t size)
{
    fill_at_random(buf, size);
}

/* libsodium's own would choose among the versions for each processor, and open the system's random numbers.
 * Here it has only its portable versions, which are its defaults. */
int sodium_init(void)
{
    return 0;
}

void sodium_misuse(void)
{
    __builtin_trap();
}

/* The page has already done that, with String.normalize(). */
bool unicode_compose(const char *text, buffer *out)
{
    buffer_add(out, text, strlen(text));
    return true;
}
