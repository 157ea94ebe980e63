#include "station/arrivals_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/checksum.h"
#include "station/gaps.h"

#define MARK "\x89SPA\x01"
enum { MARK_BYTES = sizeof MARK - 1 };

/* Ids, identities and times in milliseconds all fit in this. */
#define LONG_BITS 50

static void write_long(buffer *out, uint64_t number)
{
    buffer_add_number(out, (uint32_t)(number >> 32));
    buffer_add_number(out, (uint32_t)number);
}

static uint64_t read_long(cursor *in)
{
    const uint64_t high = cursor_number(in, (1U << (LONG_BITS - 32)) - 1);
    return high << 32 | cursor_number(in, UINT32_MAX);
}

static void write_time(buffer *out, double seconds)
{
    write_long(out, (uint64_t)clamp(round(1000 * seconds), 0, ldexp(1, LONG_BITS) - 1));
}

static double read_time(cursor *in)
{
    return (double)read_long(in) / 1000;
}

static void write_beginning(buffer *out, beginning o)
{
    write_long(out, o.id);
    write_time(out, o.began);
}

static beginning read_beginning(cursor *in)
{
    beginning o = {.id = read_long(in)};
    o.began = read_time(in);
    in->failed |= !o.id;
    return o;
}

static void write_batch(const arrived_batch *batch, buffer *out)
{
    write_beginning(out, batch->sending);
    write_time(out, batch->heard_at);
    buffer_add_number(out, (uint32_t)batch->of);
    buffer_add_number(out, (uint32_t)batch->missing.count);
    for (int i = 0; i < batch->missing.count; i++) {
        buffer_add_number(out, batch->missing.runs[i].first);
        buffer_add_number(out, batch->missing.runs[i].last);
    }
}

static arrived_batch read_batch(cursor *in)
{
    arrived_batch batch = {.sending = read_beginning(in)};
    batch.heard_at = read_time(in);
    const uint32_t of = cursor_number(in, GAPS_LAST_NUMBER);
    batch.of = (int)of;
    for (uint32_t runs = cursor_number(in, COUNT(batch.missing.runs)); runs; runs--) {
        const long first = (long)cursor_number(in, of);
        const long last = (long)cursor_number(in, of);
        in->failed |= !gaps_append(&batch.missing, first, last);
    }
    return batch;
}

static void write_item(const arrived_item *item, buffer *out)
{
    write_beginning(out, item->entry);
    write_long(out, item->identity);
    write_long(out, item->batch);
    write_long(out, item->sound);
    buffer_add_number(out, (uint32_t)item->number);
    buffer_add_number(out, item->is_picture);
    buffer_add_float(out, item->worth);
}

static arrived_item read_item(cursor *in)
{
    arrived_item item = {.entry = read_beginning(in)};
    item.identity = read_long(in);
    item.batch = read_long(in);
    item.sound = read_long(in);
    item.number = (int)cursor_number(in, GAPS_LAST_NUMBER);
    item.is_picture = cursor_number(in, 1);
    item.worth = cursor_float(in, 0, WORTH_OF_WHOLE + 1);
    return item;
}

static int batches_with_gaps(const arrivals *a)
{
    int count = 0;
    for (int i = 0; i < a->batch_count; i++)
        count += a->batches[i].missing.count > 0;
    return count;
}

bool arrivals_have_gaps(const arrivals *a)
{
    return batches_with_gaps(a) > 0;
}

static bool is_still_needed(const arrivals *a, const arrived_item *item)
{
    for (int i = 0; i < a->batch_count; i++)
        if (a->batches[i].sending.id == item->batch && a->batches[i].missing.count)
            return true;
    return item->worth < WORTH_OF_SEALED;
}

void arrivals_write(const arrivals *a, buffer *out)
{
    const size_t start = out->size;
    buffer_add(out, MARK, MARK_BYTES);
    buffer_add_number(out, (uint32_t)batches_with_gaps(a));
    for (int i = 0; i < a->batch_count; i++)
        if (a->batches[i].missing.count)
            write_batch(&a->batches[i], out);

    uint32_t needed = 0;
    for (int i = 0; i < a->item_count; i++)
        needed += is_still_needed(a, &a->items[i]);
    buffer_add_number(out, needed);
    for (int i = 0; i < a->item_count; i++)
        if (is_still_needed(a, &a->items[i]))
            write_item(&a->items[i], out);
    if (!out->failed)
        buffer_add_number(out, checksum(out->bytes + start, out->size - start));
}

static bool read_record(arrivals *saved, cursor *in, still_error *error)
{
    const uint8_t *mark = cursor_bytes(in, MARK_BYTES);
    if (!mark || memcmp(mark, MARK, MARK_BYTES) != 0)
        return FAIL(error, "it holds no unfinished items that this stillphone can read");
    saved->batch_count = (int)cursor_number(in, ARRIVALS_BATCHES);
    for (int i = 0; i < saved->batch_count; i++)
        saved->batches[i] = read_batch(in);
    saved->item_count = (int)cursor_number(in, ARRIVALS_ITEMS);
    for (int i = 0; i < saved->item_count; i++)
        saved->items[i] = read_item(in);
    const uint32_t crc = in->failed ? 0 : checksum(mark, (size_t)(in->at - mark));
    return (cursor_number(in, UINT32_MAX) == crc && !in->failed) || FAIL(error, "it is damaged");
}

bool arrivals_read(arrivals *a, cursor *in, still_error *error)
{
    arrivals *saved = allocate(1, sizeof *saved, error);
    const bool is_read = saved && read_record(saved, in, error);
    if (is_read)
        arrivals_add(a, saved);
    free(saved);
    return is_read;
}
