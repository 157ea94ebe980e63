/* An age file, and its packed form. Only a small work factor is let through, so that it is quick. */
#include "tests/fuzz/fuzz.h"

#include "rx/parcel_reader.h"

enum { MOST_WORK = 2 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const still_report as_file = {.kind = STILL_SEALED, .bytes = bytes, .size = size};
    unseal(&as_file, "fuzz", MOST_WORK, check_report, NULL, NULL);
    parcel_reader reader = {0};
    still_report as_packed = {0};
    if (parcel_reader_read(&reader, ITEM_SEALED, bytes, size, &as_packed))
        unseal(&as_packed, "fuzz", MOST_WORK, check_report, NULL, NULL);
    parcel_reader_clear(&reader);
    return 0;
}
