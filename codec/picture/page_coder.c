#include "codec/picture/page_coder.h"

#include <stdlib.h>

#include "codec/picture/range_coder.h"

enum { NEIGHBOURS = 40, REACH = 5, SLOT_BITS = 18, SIDES_BYTES = 3 };
enum { MOST_COUNT = 60000, CERTAIN = 65536 };

/* The pixels in each neighbourhood, and the weight of its prior, in counts. These gave the fewest bytes on
 * printed pages; halving or doubling a weight costs about 1 %. */
static const struct {
    int pixels;
    uint32_t prior;
} orders[] = {{4, 1}, {10, 4}, {16, 8}, {24, 8}, {40, 8}};
enum { ORDERS = COUNT(orders) };

typedef struct {
    uint16_t counts[2]; /* of white and of black */
} slot;

typedef struct {
    int stride, offsets[NEIGHBOURS];
    slot slots[ORDERS][1 << SLOT_BITS];
    uint8_t ink[]; /* the page with a white border, and 1 for black */
} model;

/* They are in order of distance, then from the nearest row up, and then from the left. */
static void list_neighbours(model *m)
{
    int count = 0;
    for (int squared = 1; count < NEIGHBOURS; squared++)
        for (int up = 0; up <= REACH; up++)
            for (int across = -REACH; across <= REACH; across++)
                if (up * up + across * across == squared && (up > 0 || across < 0) && count < NEIGHBOURS)
                    m->offsets[count++] = across - up * m->stride;
}

static bool code_pixel(model *m, range_coder *coder, const uint8_t *at, bool is_black)
{
    slot *slots[ORDERS];
    uint64_t pattern = 0;
    uint32_t chance = CERTAIN / 2;
    for (int order = 0, n = 0; order < ORDERS; order++) {
        for (; n < orders[order].pixels; n++)
            pattern = pattern << 1 | at[m->offsets[n]];
        slots[order] = &m->slots[order][pattern * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS)];
        const uint32_t white = slots[order]->counts[0], black = slots[order]->counts[1];
        chance = (black * CERTAIN + orders[order].prior * chance) / (white + black + orders[order].prior);
    }
    is_black = range_code(coder, (uint32_t)clamp_int((int)chance, 1, CERTAIN - 1), is_black);
    for (int order = 0; order < ORDERS; order++) {
        uint16_t *counts = slots[order]->counts;
        if (++counts[is_black] == MOST_COUNT) {
            counts[0] /= 2;
            counts[1] /= 2;
        }
    }
    return is_black;
}

/* It reads the page when encoding, and fills `decoded` when that is not NULL. */
static bool code_page(range_coder *coder, const still_picture *page, uint8_t *decoded, still_error *error)
{
    const int stride = page->width + 2 * REACH;
    model *m = allocate(1, sizeof *m + (size_t)stride * (size_t)(page->height + REACH), error);
    if (!m)
        return false;
    m->stride = stride;
    list_neighbours(m);
    range_begin(coder);
    for (int y = 0, place = 0; y < page->height; y++)
        for (int x = 0; x < page->width; x++, place++) {
            uint8_t *at = m->ink + (y + REACH) * stride + REACH + x;
            *at = code_pixel(m, coder, at, page->levels[place] == 0);
            if (decoded)
                decoded[place] = !*at;
        }
    free(m);
    return true;
}

bool page_encode(const still_picture *page, buffer *out, still_error *error)
{
    if (page->channels != 1 || page->bits != 1 || max_int(page->width, page->height) > PAGE_MOST_SIDE)
        return FAIL(error, "a page is black and white, and has at most %d pixels a side", PAGE_MOST_SIDE);
    buffer_add_big_endian(out, (uint32_t)(page->width - 1) << 12 | (uint32_t)(page->height - 1), SIDES_BYTES);
    range_coder coder = {.out = out};
    if (!code_page(&coder, page, NULL, error))
        return false;
    range_end(&coder);
    return !out->failed || out_of_memory(error);
}

still_picture *page_decode(const uint8_t *bytes, size_t size)
{
    if (size < SIDES_BYTES)
        return NULL;
    const uint32_t sides = big_endian(bytes, SIDES_BYTES);
    const still_shape shape = {
        .width = (int)(sides >> 12) + 1, .height = (int)(sides & 0xFFF) + 1, .channels = 1, .bits = 1};
    still_picture *page =
        max_int(shape.width, shape.height) <= PAGE_MOST_SIDE ? still_picture_create(shape, NULL) : NULL;
    range_coder coder = {.in = bytes + SIDES_BYTES, .size = size - SIDES_BYTES};
    if (page && code_page(&coder, page, page->levels, NULL))
        return page;
    still_picture_destroy(page);
    return NULL;
}
