/* An age file, and its packed form. Only a small work factor is let through, so that it is quick. */
#include "tests/fuzz/fuzz.h"

#include "rx/parcel_reader.h"

enum { MOST_WORK = 2 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const still_report as_file = {.kind = STILL_SEALED, .bytes = bytes, .size = size};
    unseal(&as_file, "fuzz", MOST_WORK, check_report, NULL, NULL);
    void *reading = allocate(1, sealed_reader.size, NULL);
    still_report as_packed = {0};
    if (sealed_reader.read(reading, bytes, size, size) == PAYLOAD_VERIFIED) {
        sealed_reader.describe(reading, &as_packed);
        unseal(&as_packed, "fuzz", MOST_WORK, check_report, NULL, NULL);
    }
    sealed_reader.clear(reading);
    free(reading);
    return 0;
}
