/* The larger sizes of a photograph. The instance that makes the sound gives out their orders, and the page
 * has each filled by another instance. A filled order travels as a coded_size, and then its payload. */
#include "codec/seal/passphrase.h"
#include "web/glue/phone.h"

/* The page is to copy the order, and later to call phone_take_size(). */
void IMPORT(order_size)(uint32_t ticket, const uint8_t *order, size_t size);

static void give_order(void *user, station *s)
{
    phone *p = user;
    buffer order;
    if (!station_take_order(s, &order))
        return;
    p->orderer = s;
    order_size(ladder_order_ticket(&order), order.bytes, order.size);
    passphrase_forget(&order);
}

driver_coder phone_coder(phone *p)
{
    return (driver_coder){.step = give_order, .user = p};
}

/* Gives the filled order. It takes over the bytes, which are from malloc(). */
bool EXPORT(phone_fill_order)(phone *p, uint8_t *bytes, size_t size)
{
    coded_size filled = ladder_fill_order(&(buffer){.bytes = bytes, .size = size}, &p->error);
    const buffer *payload = &filled.item.payload;
    const bool is_coded = payload->size > 0;
    buffer *out = phone_giving(p);
    buffer_add(out, &filled, sizeof filled);
    buffer_add(out, payload->bytes, payload->size);
    item_clear(&filled.item);
    return is_coded && (!out->failed || out_of_memory(&p->error));
}

/* With no bytes, the sound goes on without that size. */
void EXPORT(phone_take_size)(phone *p, uint32_t ticket, const uint8_t *bytes, size_t size)
{
    coded_size filled = {.ticket = ticket};
    if (size > sizeof filled) {
        memcpy(&filled, bytes, sizeof filled);
        filled.item.preview = NULL;
        filled.item.payload = (buffer){0};
        buffer_add(&filled.item.payload, bytes + sizeof filled, size - sizeof filled);
    }
    if (p->orderer)
        station_take_size(p->orderer, &filled);
    item_clear(&filled.item);
}
