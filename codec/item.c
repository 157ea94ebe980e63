#include "codec/item.h"

#include "codec/picture/sketch.h"

void item_clear(item *it)
{
    buffer_free(&it->payload);
    sketch_destroy(it->preview);
    *it = (item){0};
}
