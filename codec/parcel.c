#include "codec/parcel.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum { DEFLATED = 0x80 };
enum { RAW_WINDOW_BITS = -MAX_WBITS }; /* zlib then leaves out its own header and checksum */

/* Gives the size of the deflated body, or 0 if that would be no smaller. `out` has room for `size`. */
static size_t deflate_body(const uint8_t *body, size_t size, uint8_t *out)
{
    z_stream z = {.next_in = body, .avail_in = (uInt)size, .avail_out = (uInt)size};
    z.next_out = out;
    if (deflateInit2(&z, Z_BEST_COMPRESSION, Z_DEFLATED, RAW_WINDOW_BITS, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return 0;
    const bool is_smaller = deflate(&z, Z_FINISH) == Z_STREAM_END && z.total_out < size;
    deflateEnd(&z);
    return is_smaller ? z.total_out : 0;
}

bool parcel_write(parcel_type type, const details *d, const uint8_t *body, size_t size, buffer *out,
                  still_error *error)
{
    if (size > STILL_MOST_FILE_BYTES)
        return FAIL(error, "it has %zu bytes, and the limit is %d (1 MB)", size, STILL_MOST_FILE_BYTES);
    uint8_t *deflated = allocate(size + 1, 1, error);
    if (!deflated)
        return false;
    const size_t deflated_size = size ? deflate_body(body, size, deflated) : 0;
    buffer_add_byte(out, type | (deflated_size ? DEFLATED : 0U));
    details_write(d, out);
    if (size)
        buffer_add(out, deflated_size ? deflated : body, deflated_size ? deflated_size : size);
    free(deflated);
    return !out->failed || out_of_memory(error);
}

static bool inflate_body(const uint8_t *bytes, size_t size, buffer *body)
{
    z_stream z = {.next_in = bytes, .avail_in = (uInt)size};
    int status = inflateInit2(&z, RAW_WINDOW_BITS);
    while (status == Z_OK && z.total_out <= STILL_MOST_FILE_BYTES) {
        uint8_t block[4096];
        z.next_out = block;
        z.avail_out = sizeof block;
        status = inflate(&z, Z_NO_FLUSH);
        buffer_add(body, block, sizeof block - z.avail_out);
    }
    inflateEnd(&z);
    return status == Z_STREAM_END && z.avail_in == 0;
}

bool parcel_read(const uint8_t *bytes, size_t size, parcel *p)
{
    *p = (parcel){0};
    if (size < 1 || (bytes[0] & ~DEFLATED) > PARCEL_PAGE)
        return false;
    p->type = (parcel_type)(bytes[0] & ~DEFLATED);
    const size_t head = 1 + details_read(bytes + 1, size - 1, &p->details);
    bool is_whole = head > 1;
    if (is_whole && bytes[0] & DEFLATED)
        is_whole = inflate_body(bytes + head, size - head, &p->body);
    else if (is_whole)
        buffer_add(&p->body, bytes + head, size - head);
    if (is_whole && !p->body.failed && p->body.size <= STILL_MOST_FILE_BYTES)
        return true;
    buffer_free(&p->body);
    return false;
}
