/* A coded picture, as it is once its packets have passed their checks. */
#include "tests/fuzz/fuzz.h"

#include "codec/fast/message.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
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
