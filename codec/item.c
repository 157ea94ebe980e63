#include "codec/item.h"

#include "codec/picture/sketch.h"

uint64_t item_preview_label(const item *it)
{
    return sketch_label(it->preview);
}

float item_preview_value(const item *it, uint32_t slot)
{
    return sketch_value(it->preview, slot);
}

void item_clear(item *it)
{
    buffer_free(&it->payload);
    sketch_destroy(it->preview);
    *it = (item){0};
}
