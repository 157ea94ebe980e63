/* A parcel, as it is once its rows have passed their checks: into a report, and a name to save it by. */
#include "tests/fuzz/fuzz.h"

#include "codec/parcel.h"
#include "codec/plain_text.h"
#include "host/file_name.h"
#include "rx/parcel_reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* A large picture or page is only slower. */
    parcel p;
    const bool is_parcel = parcel_read(bytes, size, &p);
    const size_t sides_at = p.type == PARCEL_PAGE ? 0 : 5;
    const bool is_slow =
        is_parcel && (p.type == PARCEL_PAGE || p.type == PARCEL_PICTURE) && p.body.size >= sides_at + 3 &&
        (big_endian(p.body.bytes + sides_at, 3) & 0x7E07E0 || (sides_at && !(p.body.bytes[4] & 0x20)));
    buffer_free(&p.body);
    void *reading = allocate(1, parcel_reader.size, NULL);
    still_report report = {.mode = "voice", .final = true};
    if (!is_slow && parcel_reader.read(reading, bytes, size, size) == PAYLOAD_VERIFIED) {
        parcel_reader.describe(reading, &report);
        check_report(NULL, &report);
        const file_name name = file_name_for(&report);
        if (strchr(name.stem, '/') || strchr(name.extension, '/') || report.size > STILL_MOST_FILE_BYTES ||
            !text_is_utf8(name.stem, strlen(name.stem)))
            abort();
    }
    parcel_reader.clear(reading);
    free(reading);
    return 0;
}
