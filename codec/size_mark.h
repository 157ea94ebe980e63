/* A photograph that sharpens is sent several times, in growing sizes. Each size is an item by itself, so a
 * receiver that knows nothing of this gets them as so many pictures. A mark says which belong together, and
 * of those the longest is the best. docs/voice-format.md specifies it. */
#ifndef CODEC_SIZE_MARK_H
#define CODEC_SIZE_MARK_H

#include "codec/base.h"

enum { PHOTOGRAPH_IDS = 1 << 24 };

/* Zeroed, the item is no such size. */
typedef struct {
    uint32_t photograph; /* from 1 to PHOTOGRAPH_IDS - 1 */
    bool is_last;        /* No larger size is to come. */
} size_mark;

static inline uint32_t size_mark_pack(size_mark m)
{
    return m.photograph + (m.is_last ? PHOTOGRAPH_IDS : 0U);
}

/* The bits above those are for later releases. */
static inline size_mark size_mark_unpack(uint64_t bits)
{
    return (size_mark){.photograph = (uint32_t)(bits % PHOTOGRAPH_IDS), .is_last = bits & PHOTOGRAPH_IDS};
}

#endif
