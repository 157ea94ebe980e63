#include "rx/shelf.h"

#include <stdlib.h>

#include "rx/report.h"

/* The oldest is first. */
typedef struct {
    int count;
    struct place {
        reception *reception;
        int channel;
    } at[SHELF_PLACES];
} row;

struct shelf {
    row unfinished, finished;
    reception *in_use; /* a list */
};

shelf *shelf_create(still_error *error)
{
    return allocate(1, sizeof(shelf), error);
}

/* -1 if it is not there. */
static int index_in(const row *w, const item_key *key, int channel)
{
    for (int i = 0; i < w->count; i++) {
        const bool allowed =
            channel == ANY_CHANNEL || w->at[i].channel == ANY_CHANNEL || w->at[i].channel == channel;
        if (allowed && item_keys_are_equal(&w->at[i].reception->key, key))
            return i;
    }
    return -1;
}

static reception *remove_from(row *w, int index)
{
    reception *r = w->at[index].reception;
    w->count--;
    memmove(w->at + index, w->at + index + 1, (size_t)(w->count - index) * sizeof *w->at);
    return r;
}

static void add_to(row *w, reception *r, int channel)
{
    if (w->count == SHELF_PLACES)
        reception_destroy(remove_from(w, 0));
    w->at[w->count++] = (struct place){.reception = r, .channel = channel};
}

static void empty(row *w)
{
    while (w->count)
        reception_destroy(remove_from(w, 0));
}

size_t shelf_memory(const shelf *s)
{
    size_t bytes = 0;
    for (int i = 0; i < s->unfinished.count; i++)
        bytes += reception_memory(s->unfinished.at[i].reception);
    return bytes;
}

/* False if it freed nothing. Packets cannot be thinned. */
static bool thin_largest(shelf *s)
{
    combiner *largest = NULL;
    for (int i = 0; i < s->unfinished.count; i++) {
        combiner *c = s->unfinished.at[i].reception->soft_bits;
        if (c && (!largest || combiner_memory(c) > combiner_memory(largest)))
            largest = c;
    }
    const size_t before = shelf_memory(s);
    if (largest)
        combiner_drop_weakest(largest);
    return shelf_memory(s) < before;
}

/* Several channels may each have heard the item. Their noise may be the same, so the copies are not added
 * up: only the best stays. */
static void put_unfinished(shelf *s, reception *r, int channel)
{
    const int copy = index_in(&s->unfinished, &r->key, ANY_CHANNEL);
    if (copy >= 0 && s->unfinished.at[copy].reception->progress >= r->progress) {
        reception_destroy(r);
        return;
    }
    if (copy >= 0)
        reception_destroy(remove_from(&s->unfinished, copy));
    reception_rest(r);
    add_to(&s->unfinished, r, channel);
    while (shelf_memory(s) > SHELF_MOST_BYTES)
        if (!thin_largest(s))
            reception_destroy(remove_from(&s->unfinished, 0));
}

reception *shelf_register(shelf *s, reception *r)
{
    if (r) {
        r->next_in_use = s->in_use;
        s->in_use = r;
    }
    return r;
}

static void end_use(shelf *s, const reception *r)
{
    reception **link = &s->in_use;
    while (*link && *link != r)
        link = &(*link)->next_in_use;
    if (*link)
        *link = r->next_in_use;
}

void shelf_discard(shelf *s, reception *r)
{
    end_use(s, r);
    reception_destroy(r);
}

void shelf_put(shelf *s, reception *r, int channel)
{
    if (!r)
        return;
    end_use(s, r);
    if (reception_is_over(r))
        add_to(&s->finished, r, channel);
    else if (r->is_superseded)
        reception_destroy(r);
    else
        put_unfinished(s, r, channel);
}

const reception *shelf_find(const shelf *s, const item_key *key, int channel)
{
    int index = index_in(&s->finished, key, channel);
    if (index >= 0)
        return s->finished.at[index].reception;
    index = index_in(&s->unfinished, key, channel);
    return index >= 0 ? s->unfinished.at[index].reception : NULL;
}

reception *shelf_take(shelf *s, const item_key *key, int channel)
{
    int index = index_in(&s->finished, key, channel);
    if (index >= 0)
        return shelf_register(s, remove_from(&s->finished, index));
    index = index_in(&s->unfinished, key, channel);
    return index >= 0 ? shelf_register(s, remove_from(&s->unfinished, index)) : NULL;
}

/* The wanted one is taken first, so that it cannot be the one that has to make room. */
reception *shelf_exchange(rx_sink *sink, reception *current, const item_key *key, double now)
{
    if (current)
        reception_pause(current, sink, now);
    reception *wanted = shelf_take(sink->shelf, key, sink->channel);
    shelf_put(sink->shelf, current, sink->channel);
    return wanted;
}

void shelf_change_source(shelf *s)
{
    for (int i = 0; i < s->finished.count; i++) {
        const int copy = index_in(&s->unfinished, &s->finished.at[i].reception->key, ANY_CHANNEL);
        if (copy >= 0)
            reception_destroy(remove_from(&s->unfinished, copy));
    }
    empty(&s->finished);
    for (int i = 0; i < s->unfinished.count; i++)
        s->unfinished.at[i].channel = ANY_CHANNEL;
}

bool shelf_has_finished(const shelf *s, const item_key *key)
{
    for (const reception *r = s->in_use; r; r = r->next_in_use)
        if (reception_is_over(r) && item_keys_are_equal(&r->key, key))
            return true;
    return index_in(&s->finished, key, ANY_CHANNEL) >= 0;
}

reception *shelf_unfinished_at(const shelf *s, int index)
{
    for (reception *r = s->in_use; r; r = r->next_in_use)
        if (!reception_is_over(r) && !r->is_superseded && index-- == 0)
            return r;
    return index < s->unfinished.count ? s->unfinished.at[s->unfinished.count - 1 - index].reception : NULL;
}

static bool has_identity(const reception *r, uint64_t identity)
{
    return identity_of(r->key.length, r->key.id) == identity;
}

void shelf_forget(shelf *s, uint64_t identity)
{
    for (reception *r = s->in_use; r; r = r->next_in_use)
        r->is_superseded |= has_identity(r, identity);
    for (int i = s->unfinished.count - 1; i >= 0; i--)
        if (has_identity(s->unfinished.at[i].reception, identity))
            reception_destroy(remove_from(&s->unfinished, i));
}

void shelf_note_photograph(shelf *s, uint32_t photograph)
{
    reception *r;
    for (int i = 0; (r = shelf_unfinished_at(s, i)); i++)
        r->is_extra |= reception_photograph(r) == photograph;
}

void shelf_destroy(shelf *s)
{
    if (!s)
        return;
    empty(&s->unfinished);
    empty(&s->finished);
    free(s);
}
