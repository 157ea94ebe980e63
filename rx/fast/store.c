#include "rx/fast/store.h"

#include <stdlib.h>
#include <string.h>

#include "codec/fec/erasure.h"

enum { MOST_SPARES = 64 };

typedef struct {
    size_t size; /* 0 if the place is free */
    int group, row;
    uint8_t body[PACKET_MOST_BYTES];
} spare;

struct store {
    size_t length, prefix, count;
    unsigned spares_taken;
    spare spares[MOST_SPARES];
    uint8_t *have;
    uint8_t bytes[];
};

store *store_create(size_t length)
{
    store *s = allocate(1, sizeof *s + 2 * length, NULL);
    if (s) {
        s->length = length;
        s->have = s->bytes + length;
    }
    return s;
}

static void put(store *s, size_t at, const uint8_t *body, size_t size)
{
    for (size_t i = at; i < at + size && i < s->length; i++)
        if (!s->have[i]) {
            s->bytes[i] = body[i - at];
            s->have[i] = 1;
            s->count++;
        }
    while (s->prefix < s->length && s->have[s->prefix])
        s->prefix++;
}

static void repair(store *s, int group, size_t size)
{
    uint8_t *bodies[MOST_SPARES] = {0};
    int rows[MOST_SPARES] = {0}, places[ERASURE_GROUP], spares = 0, lost = 0;
    bool whole[ERASURE_GROUP] = {0};
    const size_t start = (size_t)group * ERASURE_GROUP * size;
    for (size_t i = 0, at = start; i < ERASURE_GROUP && at < s->length; i++, at += size) {
        whole[i] = !memchr(s->have + at, 0, min_size(size, s->length - at));
        places[lost] = (int)i;
        lost += !whole[i];
    }
    for (spare *p = s->spares; p < s->spares + MOST_SPARES; p++)
        if (p->size == size && p->group == group) {
            bodies[spares] = p->body;
            rows[spares++] = p->row;
        }
    if (lost > spares)
        return;
    for (int n = 0; n < lost; n++)
        for (size_t i = 0, at = start; i < ERASURE_GROUP; i++, at += size)
            if (whole[i])
                erasure_add(bodies[n], rows[n], s->bytes + at, (int)i, min_size(size, s->length - at));
    erasure_solve(bodies, rows, places, lost, size);
    for (int n = 0; n < lost; n++)
        put(s, start + (size_t)places[n] * size, bodies[n], size);
    for (spare *p = s->spares; p < s->spares + MOST_SPARES; p++)
        p->size = p->size == size && p->group == group ? 0 : p->size;
}

static void keep_spare(store *s, const packet *p)
{
    const int group = p->index / ERASURE_ROWS, row = p->index % ERASURE_ROWS;
    spare *place = &s->spares[s->spares_taken++ % MOST_SPARES];
    for (spare *old = s->spares; old < s->spares + MOST_SPARES; old++) {
        if (old->size == p->size && old->group == group && old->row == row)
            return;
        place = old->size ? place : old;
    }
    *place = (spare){.size = p->size, .group = group, .row = row};
    memcpy(place->body, p->body, p->size);
}

void store_add(store *s, const packet *p)
{
    if (p->kind == PACKET_DATA)
        put(s, (size_t)p->index * p->size, p->body, p->size);
    else
        keep_spare(s, p);
    repair(s, p->index / (p->kind == PACKET_DATA ? ERASURE_GROUP : ERASURE_ROWS), p->size);
}

const uint8_t *store_bytes(const store *s)
{
    return s->bytes;
}

size_t store_prefix(const store *s)
{
    return s->prefix;
}

size_t store_count(const store *s)
{
    return s->count;
}

void store_gaps(const store *s, ack *a)
{
    a->gap_count = 0;
    for (size_t i = s->prefix; i < s->length; i++) {
        if (s->have[i])
            continue;
        if (!a->gap_count || (a->gaps[a->gap_count - 1].to < i && a->gap_count < ACK_MOST_GAPS))
            a->gaps[a->gap_count++].from = i;
        a->gaps[a->gap_count - 1].to = i + 1;
    }
}

void store_write(const store *s, buffer *out)
{
    buffer_add(out, s->bytes, s->length);
    buffer_add(out, s->have, s->length);
}

void store_read(store *s, cursor *in)
{
    const uint8_t *bytes = cursor_bytes(in, s->length), *have = cursor_bytes(in, s->length);
    for (size_t i = 0; !in->failed && i < s->length; i++)
        if (have[i])
            put(s, i, bytes + i, 1);
}

size_t store_memory(const store *s)
{
    return sizeof *s + 2 * s->length;
}

void store_destroy(store *s)
{
    free(s);
}
