#include "tx/ladder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/checksum.h"
#include "codec/picture/message.h"
#include "codec/plain_text.h"
#include "codec/seal/age.h"
#include "codec/seal/passphrase.h"
#include "codec/seed.h"
#include "tx/bursts.h"

enum { MESSAGE_HEAD_BYTES = 16 }; /* its checksum, flags and sides, and the lengths of what follows */
enum { PIXELS_A_BYTE = 4 };       /* AV1 is then at about 40 dB. */

/* No photograph looks best at more than that side in so few bytes, and a larger source only slows the coder.
 */
static const struct {
    size_t bytes;
    int side;
} sources[] = {{2000, 320}, {12000, 1280}, {SIZE_MAX, MESSAGE_MOST_SIDE}};

/* An order is this, and then the picture's levels. It has no pointers. */
typedef struct {
    uint32_t ticket;
    size_t bytes;
    size_mark mark;
    bool marks_details, resize;
    details details;
    char passphrase[PASSPHRASE_MOST_BYTES + 1]; /* empty if it is open */
    still_shape shape;
} order_head;

typedef enum { SIZE_WANTED, SIZE_ORDERED, SIZE_CODED, SIZE_FAILED } size_state;

typedef struct {
    size_state state;
    size_t bytes;
    bool is_last, is_exact;
    uint32_t ticket;
    item item;
} rung;

struct ladder {
    buffer order; /* with no size filled in; empty for an item that is no photograph */
    int count;
    rung sizes[LADDER_MOST_SIZES];
};

static const order_head *head_of(const buffer *order)
{
    return (const order_head *)order->bytes;
}

/* A sealed one's id would let anyone check a guess at the picture. */
static uint32_t choose_id(const still_picture *picture, const order_head *head)
{
    const char *caption = head->details.caption;
    const uint32_t of_levels = checksum(picture->levels, picture_size(picture));
    const uint64_t any = *head->passphrase
                             ? unrepeatable_seed()
                             : checksum_more(of_levels, (const uint8_t *)caption, strlen(caption));
    return 1 + (uint32_t)(any % (PHOTOGRAPH_IDS - 1));
}

static bool fill_head(order_head *head, const still_item *photograph, const item_recipe *how,
                      still_error *error)
{
    head->marks_details = how->marks_details;
    head->resize = how->options->resize;
    head->shape = picture_shape(photograph->picture);
    buffer words = {0};
    if (!item_details(photograph, how, &head->details, error) ||
        (how->options->passphrase && !passphrase_tidy(how->options->passphrase, &words, error)))
        return false;
    const bool fits = words.size < sizeof head->passphrase;
    snprintf(head->passphrase, sizeof head->passphrase, "%s", buffer_text(&words));
    passphrase_forget(&words);
    head->mark.photograph =
        how->size.photograph ? how->size.photograph : choose_id(photograph->picture, head);
    return fits || FAIL(error, "the passphrase is too long");
}

ladder *ladder_create(const still_item *photograph, const item_recipe *how, still_error *error)
{
    ladder *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    buffer_add(&l->order, &(order_head){0}, sizeof(order_head));
    buffer_add(&l->order, photograph->picture->levels, picture_size(photograph->picture));
    if (l->order.failed ? out_of_memory(error)
                        : fill_head((order_head *)l->order.bytes, photograph, how, error))
        return l;
    ladder_destroy(l);
    return NULL;
}

ladder *ladder_of_item(const item *it, still_error *error)
{
    ladder *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sizes[l->count++] = (rung){.state = SIZE_CODED, .item = item_copy(it)};
    if (!l->sizes->item.payload.failed)
        return l;
    ladder_destroy(l);
    out_of_memory(error);
    return NULL;
}

void ladder_destroy(ladder *l)
{
    if (!l)
        return;
    passphrase_forget(&l->order);
    for (int i = 0; i < l->count; i++)
        item_clear(&l->sizes[i].item);
    free(l);
}

uint32_t ladder_photograph(const ladder *l)
{
    return l->order.size ? head_of(&l->order)->mark.photograph : 0;
}

size_t ladder_overhead(const ladder *l)
{
    const order_head *head = head_of(&l->order);
    buffer written = {0};
    details_write(&head->details, &written);
    const size_t size = MESSAGE_HEAD_BYTES + written.size + (*head->passphrase ? AGE_MOST_OVERHEAD : 0);
    buffer_free(&written);
    return size;
}

size_t ladder_most_bytes(const ladder *l)
{
    const still_shape shape = head_of(&l->order)->shape;
    return (size_t)shape.width * (size_t)shape.height / PIXELS_A_BYTE;
}

int ladder_add_size(ladder *l, size_t bytes, bool is_last)
{
    if (l->count < LADDER_MOST_SIZES)
        l->sizes[l->count++] = (rung){.bytes = bytes, .is_last = is_last};
    return l->count - 1;
}

/* An exact size stands for all that have more bytes. */
static const rung *rung_for(const ladder *l, int size)
{
    for (const rung *r = l->sizes; r < l->sizes + l->count; r++)
        if (r->is_exact && r->bytes <= l->sizes[size].bytes)
            return r;
    return &l->sizes[size];
}

const item *ladder_item(const ladder *l, int size)
{
    const rung *r = rung_for(l, size);
    return r->state == SIZE_CODED ? &r->item : NULL;
}

bool ladder_is_awaited(const ladder *l, int size)
{
    return rung_for(l, size)->state < SIZE_CODED;
}

bool ladder_starts_exact(const ladder *l)
{
    return l->sizes[0].is_exact;
}

const item *ladder_best(const ladder *l)
{
    const item *best = NULL;
    for (int size = 0; size < l->count; size++) {
        const item *it = ladder_item(l, size);
        if (it && (!best || it->payload.size > best->payload.size))
            best = it;
    }
    return best;
}

static bool write_order(ladder *l, rung *r, buffer *order)
{
    *order = (buffer){0};
    buffer_add(order, l->order.bytes, l->order.size);
    r->state = order->failed ? SIZE_FAILED : SIZE_ORDERED;
    if (order->failed) {
        passphrase_forget(order);
        return false;
    }
    order_head *head = (order_head *)order->bytes;
    head->ticket = r->ticket = (uint32_t)unrepeatable_seed();
    head->bytes = r->bytes;
    head->mark.is_last = r->is_last;
    return true;
}

bool ladders_take_order(ladder *const *all, int count, buffer *order)
{
    for (int size = 0; size < LADDER_MOST_SIZES; size++)
        for (int i = 0; i < count; i++) {
            if (size >= all[i]->count || !ladder_is_awaited(all[i], size))
                continue;
            rung *r = &all[i]->sizes[size];
            return r->state == SIZE_WANTED && write_order(all[i], r, order);
        }
    return false;
}

uint32_t ladder_order_ticket(const buffer *order)
{
    return head_of(order)->ticket;
}

static still_picture *source_for(const order_head *head, const still_picture *whole, still_error *error)
{
    int row = 0;
    while (head->bytes > sources[row].bytes)
        row++;
    still_shape shape = head->shape;
    if (head->resize) {
        shape.width = sources[row].side;
        shape.height = SHAPE_WITHIN;
    }
    return picture_scale(whole, 0, shape, 0, error);
}

static bool code_picture(const order_head *head, const still_picture *source, coded_picture *coded, item *out,
                         still_error *error)
{
    const details *d = &head->details;
    const still_item what = {.picture = source, .name = d->name, .place = &d->place};
    const still_tx_options options = {
        .bytes = head->bytes,
        .resize = head->resize,
        .caption = d->caption,
        .callsign = d->callsign,
        .passphrase = *head->passphrase ? head->passphrase : NULL,
        .cache = coded,
    };
    const item_recipe how = {
        .options = &options,
        .mode.family = &tx_bursts,
        .number = d->number,
        .of = d->of,
        .size = head->mark,
        .marks_details = head->marks_details,
    };
    return item_make(out, &what, &how, error);
}

static still_picture picture_in(const buffer *order)
{
    const still_shape shape = head_of(order)->shape;
    return (still_picture){
        .width = shape.width,
        .height = shape.height,
        .channels = shape.channels,
        .bits = shape.bits,
        .levels = order->bytes + sizeof(order_head),
    };
}

void ladder_add_preview(ladder *l, int size)
{
    item *it = &l->sizes[rung_for(l, size) - l->sizes].item;
    const still_picture whole = picture_in(&l->order);
    if (it->form == ITEM_PICTURE && !it->preview)
        item_add_preview(it, &whole, NULL);
}

coded_size ladder_fill_order(buffer *order, still_error *error)
{
    const order_head *head = head_of(order);
    const still_picture whole = picture_in(order);
    coded_size filled = {.ticket = head->ticket};
    coded_picture coded = {0};
    still_picture *source = source_for(head, &whole, error);
    if (source && code_picture(head, source, &coded, &filled.item, error))
        filled.is_exact = !coded.lossy && picture_has_shape(source, head->shape);
    coded_picture_clear(&coded);
    still_picture_destroy(source);
    passphrase_forget(order);
    return filled;
}

static void take_size(rung *r, coded_size *filled)
{
    r->state = filled->item.payload.size ? SIZE_CODED : SIZE_FAILED;
    r->is_exact = filled->is_exact;
    r->item = filled->item;
    r->item.size.is_last |= r->is_exact;
    filled->item = (item){0};
}

void ladders_take_size(ladder *const *all, int count, coded_size *filled)
{
    for (int i = 0; i < count; i++)
        for (rung *r = all[i]->sizes; r < all[i]->sizes + all[i]->count; r++)
            if (r->state == SIZE_ORDERED && r->ticket == filled->ticket)
                take_size(r, filled);
    item_clear(&filled->item);
}

bool ladder_code(ladder *l, int size, still_error *error)
{
    buffer order;
    if (!write_order(l, &l->sizes[size], &order))
        return out_of_memory(error);
    coded_size filled = ladder_fill_order(&order, error);
    take_size(&l->sizes[size], &filled);
    return l->sizes[size].state == SIZE_CODED;
}
