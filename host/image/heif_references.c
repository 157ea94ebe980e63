/* The boxes are those of ISO/IEC 14496-12: a size of four bytes, which counts itself, and a type of four. */
#include "host/image/heif_references.h"

#include <string.h>

enum { HEAD = 8, FULL_HEAD = 12 }; /* A full box has a version and flags too. */

typedef struct {
    const uint8_t *at;
    size_t size; /* 0 if there is no such box */
} box;

static box box_at(const uint8_t *at, const uint8_t *end)
{
    const size_t size = end - at >= HEAD ? big_endian(at, 4) : 0;
    return (box){.at = at, .size = size >= HEAD && size <= (size_t)(end - at) ? size : 0};
}

static bool is_of(box b, const char *type)
{
    return memcmp(b.at + 4, type, 4) == 0;
}

static box find_full_box(const uint8_t *from, const uint8_t *end, const char *type)
{
    box b = box_at(from, end);
    while (b.size && !(is_of(b, type) && b.size >= FULL_HEAD))
        b = box_at(b.at + b.size, end);
    return b;
}

static int id_bytes(box full)
{
    return full.at[HEAD] ? 4 : 2;
}

static void set_size(buffer *out, size_t box_start)
{
    const size_t size = out->size - box_start;
    for (size_t i = 0; !out->failed && i < 4; i++)
        out->bytes[box_start + i] = (uint8_t)(size >> 8 * (3 - i));
}

/* A reference is an item, a count of two bytes, and that many items that it belongs to. */
static void add_reference(buffer *out, box reference, int width, uint32_t primary)
{
    if (!is_of(reference, "auxl") && !is_of(reference, "cdsc") && !is_of(reference, "thmb")) {
        buffer_add(out, reference.at, reference.size);
        return;
    }
    const size_t start = out->size, first = HEAD + (size_t)width + 2;
    for (size_t at = first; at + (size_t)width <= reference.size; at += (size_t)width)
        if (big_endian(reference.at + at, width) == primary) {
            buffer_add(out, reference.at, HEAD + (size_t)width);
            buffer_add_big_endian(out, 1, 2);
            buffer_add_big_endian(out, primary, width);
            set_size(out, start);
            return;
        }
}

/* Items are located by their place in the file, so nothing may move. The old meta box becomes free space, and
 * a new one goes at the end. */
bool heif_simplify_references(const uint8_t *bytes, size_t size, buffer *out)
{
    const box meta = find_full_box(bytes, bytes + size, "meta");
    if (!meta.size)
        return false;
    const uint8_t *meta_end = meta.at + meta.size;
    const box pitm = find_full_box(meta.at + FULL_HEAD, meta_end, "pitm");
    const box iref = find_full_box(meta.at + FULL_HEAD, meta_end, "iref");
    if (!pitm.size || !iref.size || pitm.size < FULL_HEAD + (size_t)id_bytes(pitm))
        return false;
    const uint32_t primary = big_endian(pitm.at + FULL_HEAD, id_bytes(pitm));
    const uint8_t *iref_end = iref.at + iref.size;
    buffer_add(out, bytes, size);
    buffer_replace(out, (size_t)(meta.at - bytes) + 4, 4, "free", 4);
    buffer_add(out, meta.at, (size_t)(iref.at - meta.at) + FULL_HEAD);
    for (box b = box_at(iref.at + FULL_HEAD, iref_end); b.size; b = box_at(b.at + b.size, iref_end))
        add_reference(out, b, id_bytes(iref), primary);
    set_size(out, size + (size_t)(iref.at - meta.at));
    buffer_add(out, iref_end, (size_t)(meta_end - iref_end));
    set_size(out, size);
    return !out->failed;
}
