/* Adds metadata to a PNG or JPEG file that has been written. */
#include "host/image/formats.h"

#include "codec/checksum.h"

void png_add_chunk(buffer *file, const char *type, const uint8_t *bytes, size_t size)
{
    buffer chunk = {0};
    buffer_add_big_endian(&chunk, (uint32_t)size, 4);
    buffer_add(&chunk, type, 4);
    buffer_add(&chunk, bytes, size);
    if (!chunk.failed)
        buffer_add_big_endian(&chunk, checksum(chunk.bytes + 4, chunk.size - 4), 4);
    file->failed |= chunk.failed;
    buffer_replace(file, PNG_HEADER_BYTES, 0, chunk.bytes, chunk.size);
    buffer_free(&chunk);
}

/* It follows the JFIF segment, which libjpeg writes first. */
void jpeg_add_segment(buffer *file, unsigned marker, const uint8_t *bytes, size_t size)
{
    buffer segment = {0};
    buffer_add_big_endian(&segment, marker, 2);
    buffer_add_big_endian(&segment, (uint32_t)size + 2, 2);
    buffer_add(&segment, bytes, size);
    file->failed |= segment.failed;
    buffer_replace(file, 4 + big_endian(file->bytes + 4, 2), 0, segment.bytes, segment.size);
    buffer_free(&segment);
}
