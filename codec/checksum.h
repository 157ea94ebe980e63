/* The CRC-32 of IEEE 802.3 and PNG. */
#ifndef CODEC_CHECKSUM_H
#define CODEC_CHECKSUM_H

#include <zlib.h>

#include "codec/base.h"

/* Extends the checksum `sum` over these further bytes. */
static inline uint32_t checksum_more(uint32_t sum, const uint8_t *bytes, size_t count)
{
    return (uint32_t)crc32_z(sum, bytes, count);
}

static inline uint32_t checksum(const uint8_t *bytes, size_t count)
{
    return checksum_more(0, bytes, count);
}

#endif
