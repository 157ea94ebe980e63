/* Saved receptions with a valid CRC: onto a shelf, and out again. */
#include "tests/fuzz/fuzz.h"

#include "codec/checksum.h"
#include "rx/shelf_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    buffer file = {0}, again = {0};
    buffer_add(&file, bytes, size);
    buffer_add_number(&file, checksum(bytes, size));
    shelf *s = shelf_create(NULL);
    shelf_read(s, file.bytes, file.size, NULL);
    shelf_write(s, &again);
    if (again.size && !shelf_read(s, again.bytes, again.size, NULL))
        abort();
    shelf_destroy(s);
    buffer_free(&file);
    buffer_free(&again);
    return 0;
}
