/* In place of FFmpeg's own source of seeds, which asks the operating system. */
#include <libavutil/random_seed.h>
#include <stddef.h>

#include "web/glue/export.h"

void IMPORT(fill_at_random)(void *bytes, size_t size);

uint32_t av_get_random_seed(void)
{
    uint32_t seed;
    fill_at_random(&seed, sizeof seed);
    return seed;
}
