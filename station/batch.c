#include "station/batch.h"

#include <stdlib.h>

bool batch_open(batch *b, int items, still_error *error)
{
    *b = (batch){.items = items};
    b->outgoing = allocate((size_t)items, sizeof *b->outgoing, error);
    return b->outgoing != NULL;
}

const outgoing *batch_add(batch *b, const still_item *what, const plan *p, coded_picture *kept,
                          still_error *error)
{
    if (b->added == b->items) {
        error_set(error, "the batch has all its items");
        return NULL;
    }
    outgoing_source from = {.what = *what, .kept = kept};
    if (b->items > 1 && p->numbers_items) {
        from.number = b->added + 1;
        from.of = b->items;
    }
    /* A lone open picture goes with no name, just as release 1.1.0 sent it. */
    const settings *s = &p->request.settings;
    if (what->kind == STILL_PICTURE && !from.of && !s->document && !s->passphrase)
        from.what.name = NULL;
    if (!outgoing_make(&b->outgoing[b->added], &from, p, error))
        return NULL;
    b->count = ++b->added;
    return &b->outgoing[b->added - 1];
}

bool batch_finish(batch *b, const plan *p, still_error *error)
{
    if (!b->items || b->added < b->items)
        return FAIL(error, "the batch has %d of its %d items", b->added, b->items);
    if (!p->joins_items || b->count == 1 || b->count > STILL_MOST_ITEMS)
        return true;
    if (!outgoing_join(b->outgoing, b->count, p, error))
        return false;
    b->count = 1;
    return true;
}

bool batch_of_picture(batch *b, const still_picture *picture, const plan *p, coded_picture *kept,
                      still_error *error)
{
    return batch_open(b, 1, error) && batch_add(b, &(still_item){.picture = picture}, p, kept, error) &&
           batch_finish(b, p, error);
}

void batch_clear(batch *b)
{
    for (int i = 0; i < b->count; i++)
        outgoing_drop(&b->outgoing[i]);
    free(b->outgoing);
    *b = (batch){0};
}
