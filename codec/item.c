#include "codec/item.h"

#include "codec/checksum.h"
#include "codec/picture/message.h"
#include "codec/picture/sketch.h"

uint32_t item_checksum(item_form form, const uint8_t *payload, size_t size)
{
    return form == ITEM_PICTURE ? message_checksum(payload) : checksum(payload, size);
}

item item_copy(const item *it)
{
    item copy = *it;
    copy.preview = NULL;
    copy.payload = (buffer){0};
    buffer_add(&copy.payload, it->payload.bytes, it->payload.size);
    return copy;
}

void item_clear(item *it)
{
    buffer_free(&it->payload);
    sketch_destroy(it->preview);
    *it = (item){0};
}
