#include "codec/item.h"

#include "codec/checksum.h"
#include "codec/picture/message.h"
#include "codec/picture/sketch.h"

uint32_t item_checksum(item_form form, const uint8_t *payload, size_t size)
{
    return form == ITEM_PICTURE ? message_checksum(payload) : checksum(payload, size);
}

void item_clear(item *it)
{
    buffer_free(&it->payload);
    sketch_destroy(it->preview);
    *it = (item){0};
}
