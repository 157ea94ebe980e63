#include "station/batch.h"

#include <stdlib.h>

bool batch_open(batch *b, int items, int baud, still_error *error)
{
    *b = (batch){.baud = baud, .items = items};
    b->outgoing = allocate((size_t)items, sizeof *b->outgoing, error);
    return b->outgoing != NULL;
}

const outgoing *batch_add(batch *b, const still_item *what, const settings *s, coded_picture *kept,
                          still_error *error)
{
    if (b->added == b->items) {
        error_set(error, "the batch has all its items");
        return NULL;
    }
    outgoing_source from = {.what = *what, .kept = kept};
    if (b->items > 1 && (settings_are_auto(s) || tx_mode_adapts(s->mode))) {
        from.number = b->added + 1;
        from.of = b->items;
    }
    /* A lone open picture goes with no name, just as release 1.1.0 sent it. */
    if (what->kind == STILL_PICTURE && !from.of && !s->document && !s->passphrase)
        from.what.name = NULL;
    if (!outgoing_make(&b->outgoing[b->added], &from, s, b->baud, error))
        return NULL;
    b->count = ++b->added;
    return &b->outgoing[b->added - 1];
}

bool batch_finish(batch *b, const settings *s, still_error *error)
{
    if (!b->items || b->added < b->items)
        return FAIL(error, "the batch has %d of its %d items", b->added, b->items);
    if (!outgoing_can_join(s, b->baud, b->count))
        return true;
    if (!outgoing_join(b->outgoing, b->count, s, error))
        return false;
    b->count = 1;
    return true;
}

void batch_clear(batch *b)
{
    for (int i = 0; i < b->count; i++)
        outgoing_drop(&b->outgoing[i]);
    free(b->outgoing);
    *b = (batch){0};
}
