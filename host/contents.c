#include "host/contents.h"

#include <string.h>
#include <utf8proc.h>

#include "codec/plain_text.h"
#include "host/input.h"

static bool refuse_size(const char *name, size_t most, still_error *error)
{
    if (most >= 1 << 20)
        return FAIL(error, "%s: it is larger than the limit of %zu MB", name, most >> 20);
    return FAIL(error, "%s: it is larger than the limit of %zu bytes", name, most);
}

bool contents_read(const char *path, size_t most, buffer *out, still_error *error)
{
    input *in = input_open(path, (stopper){0}, error);
    if (!in)
        return false;
    uint8_t block[16384];
    for (size_t count = 1; count && in->size <= (int64_t)most && out->size <= most;) {
        count = input_read(in, block, sizeof block);
        buffer_add(out, block, count);
    }
    const bool fits = (in->size <= (int64_t)most && out->size <= most) || refuse_size(in->name, most, error);
    const bool done = fits && input_check(in, error) && (!out->failed || out_of_memory(error));
    input_close(in);
    if (!done)
        buffer_free(out);
    return done;
}

/* Half of a surrogate pair comes out as bytes that are not UTF-8, and so is refused later. */
static void add_utf16(const uint8_t *bytes, size_t size, bool is_big_endian, buffer *out)
{
    uint32_t (*const unit_at)(const uint8_t *, int) = is_big_endian ? big_endian : little_endian;
    for (size_t at = 0; at + 2 <= size; at += 2) {
        uint32_t code = unit_at(bytes + at, 2);
        if (code >> 10 == 0xD800 >> 10 && at + 4 <= size &&
            unit_at(bytes + at + 2, 2) >> 10 == 0xDC00 >> 10) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(bytes + at, 2) & 0x3FF));
        }
        utf8proc_uint8_t letter[4];
        buffer_add(out, letter, (size_t)utf8proc_encode_char((utf8proc_int32_t)code, letter));
    }
}

static bool starts_with(const buffer *b, const char *mark)
{
    return strncmp(buffer_text(b), mark, strlen(mark)) == 0;
}

bool contents_read_text(const char *path, size_t most, buffer *out, still_error *error)
{
    buffer file = {0};
    if (!contents_read(path, most, &file, error))
        return false;
    const size_t mark = starts_with(&file, "\xEF\xBB\xBF") ? 3 : 0;
    if (starts_with(&file, "\xFF\xFE") || starts_with(&file, "\xFE\xFF"))
        add_utf16(file.bytes + 2, file.size - 2, file.bytes[0] == 0xFE, out);
    else
        buffer_add(out, buffer_text(&file) + mark, file.size - mark);
    explicit_bzero((char *)buffer_text(&file), file.size); /* It may be a passphrase. */
    buffer_free(&file);
    if (!out->failed && text_is_utf8(buffer_text(out), out->size))
        return true;
    buffer_free(out);
    return FAIL(error, "%s: it is not text in UTF-8; save it again with that encoding",
                strcmp(path, "-") == 0 ? STANDARD_INPUT : path);
}
