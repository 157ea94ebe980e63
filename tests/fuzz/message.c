/* A coded picture, as it is once its packets have passed their checks. */
#include "tests/fuzz/fuzz.h"

#include "codec/picture/message.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* A size within the limits but large is only slower. One past them is tried. */
    const uint32_t sides = size > 8 && bytes[4] & 0x20 ? big_endian(bytes + 5, 3) : 0;
    if (!(sides & 0x800800) && sides & 0x7E07E0)
        return 0;
    message_reader reader = {0};
    message_read(&reader, bytes, min_size(size, 12), size + 1, INT32_MAX);
    if (!reader.picture || picture_size(reader.picture) < 1000) { /* a large one is only slower */
        message_read(&reader, bytes, size * 2 / 3 > 12 ? size * 2 / 3 : min_size(size, 12), size + 1,
                     INT32_MAX);
        message_read(&reader, bytes, size, size, INT32_MAX);
        check_picture(reader.picture);
    }
    message_reader_clear(&reader);
    return 0;
}
