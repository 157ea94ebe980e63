#include "rx/shelf_file.h"

#include "codec/checksum.h"

#define MARK "\x89SPU\x01"
enum { MARK_BYTES = sizeof MARK - 1, CRC_BYTES = 4 };
enum { SPARE_BYTES = 1 << 12 }; /* for the mark, the CRC, and the keys and counts of all the receptions */

static void write_record(const reception *r, size_t room, buffer *out)
{
    buffer_add_number(out, (uint32_t)r->key.version);
    buffer_add_number(out, r->key.form);
    buffer_add_number(out, r->key.id);
    buffer_add_number(out, (uint32_t)r->key.length);
    buffer_add_number(out, (uint32_t)(r->key.preview_label >> 32));
    buffer_add_number(out, (uint32_t)r->key.preview_label);
    buffer_add_number(out, reception_has_preview(r));
    reception_write(r, room, out);
}

static bool is_worth_saving(const shelf *s, const reception *r)
{
    return !r->in_session && !r->report.is_live && !r->is_extra && r->key.version != KEY_OF_SESSION &&
           r->progress > 0 && !shelf_has_finished(s, &r->key);
}

void shelf_write(const shelf *s, buffer *out)
{
    buffer records = {0};
    uint32_t count = 0;
    const reception *r;
    for (int i = 0; count < SHELF_PLACES && (r = shelf_unfinished_at(s, i)); i++) {
        const size_t room =
            SHELF_FILE_MOST_BYTES - SPARE_BYTES - min_size(records.size, SHELF_FILE_MOST_BYTES - SPARE_BYTES);
        buffer record = {0};
        if (is_worth_saving(s, r))
            write_record(r, room, &record);
        if (record.size && !record.failed &&
            records.size + record.size <= SHELF_FILE_MOST_BYTES - SPARE_BYTES / 2) {
            buffer_replace(&records, 0, 0, record.bytes, record.size);
            count++;
        }
        buffer_free(&record);
    }
    const size_t start = out->size;
    if (count) {
        buffer_add(out, MARK, MARK_BYTES);
        buffer_add_number(out, count);
        buffer_add(out, records.bytes, records.size);
        out->failed |= records.failed;
    }
    if (count && !out->failed)
        buffer_add_number(out, checksum(out->bytes + start, out->size - start));
    buffer_free(&records);
}

static item_key read_key(cursor *in)
{
    item_key key = {.version = (int)cursor_number(in, NEWEST_VERSION)};
    key.form = (item_form)cursor_number(in, ITEM_SEALED);
    key.id = cursor_number(in, UINT32_MAX);
    key.length = cursor_number(in, ITEM_MOST_BYTES);
    key.preview_label = (uint64_t)cursor_number(in, (1U << (PREVIEW_LABEL_BITS - 32)) - 1) << 32;
    key.preview_label |= cursor_number(in, UINT32_MAX);
    in->failed |= key.version == KEY_OF_SESSION || !key.length;
    return key;
}

static reception *find_unfinished(const shelf *s, const item_key *key, bool has_preview)
{
    reception *r;
    for (int i = 0; (r = shelf_unfinished_at(s, i)); i++)
        if (item_keys_are_equal(&r->key, key) && reception_has_preview(r) == has_preview)
            break;
    return r;
}

static void read_record(shelf *s, cursor *in)
{
    const item_key key = read_key(in);
    const bool has_preview = cursor_number(in, 1);
    if (in->failed)
        return;
    reception *known = find_unfinished(s, &key, has_preview);
    reception *r = known ? known : reception_create(key, has_preview);
    in->failed |= !r;
    if (r)
        reception_read(r, in);
    if (known)
        return;
    if (in->failed || shelf_has_finished(s, &key))
        reception_destroy(r);
    else
        shelf_put(s, r, ANY_CHANNEL);
}

bool shelf_read(shelf *s, const uint8_t *bytes, size_t size, still_error *error)
{
    if (size < MARK_BYTES + CRC_BYTES || size > SHELF_FILE_MOST_BYTES || memcmp(bytes, MARK, MARK_BYTES) != 0)
        return FAIL(error, "it holds no unfinished items that this stillphone can read");
    cursor in = {.at = bytes + MARK_BYTES, .left = size - MARK_BYTES - CRC_BYTES};
    in.failed = checksum(bytes, size - CRC_BYTES) != little_endian(bytes + size - CRC_BYTES, CRC_BYTES);
    for (uint32_t left = cursor_number(&in, SHELF_PLACES); left && !in.failed; left--)
        read_record(s, &in);
    return !in.failed || FAIL(error, "it is damaged");
}
