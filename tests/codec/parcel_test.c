/* Parcels that no honest sender makes. */
#include "tests/support/kit.h"

#include <zlib.h>

#include "codec/parcel.h"

static void a_body_that_inflates_past_the_limit_is_refused(void **state)
{
    (void)state;
    enum { HEAD = 2, ZLIB_HEAD = 2, ZLIB_TAIL = 4 };
    uint8_t *zeros = allocate(STILL_MOST_FILE_BYTES + 1, 1, NULL), bytes[4000];
    for (uLong extra = 0; extra < 2; extra++) {
        uLongf size = sizeof bytes;
        assert_int_equal(compress(bytes, &size, zeros, STILL_MOST_FILE_BYTES + extra), Z_OK);
        memcpy(bytes, (uint8_t[]){0x80 | PARCEL_FILE, 0}, HEAD);
        parcel p;
        assert_int_equal(parcel_read(bytes, size - ZLIB_HEAD - ZLIB_TAIL + HEAD, &p), !extra);
        assert_int_equal(p.body.size, extra ? 0 : STILL_MOST_FILE_BYTES);
        buffer_free(&p.body);
    }
    free(zeros);
}

static void a_name_loses_its_folders_and_an_unknown_field_is_passed_over(void **state)
{
    (void)state;
    static const char bytes[] = "\2"
                                "\11\0\2??"
                                "\1\0\17../../etc/a\33\xff"
                                "bc"
                                "\3\0\4\0\5\0\4"
                                "\0"
                                "body";
    parcel p;
    assert_true(parcel_read((const uint8_t *)bytes, sizeof bytes - 1, &p));
    assert_string_equal(p.details.name, "a__bc");
    assert_int_equal(p.details.of, 0);
    assert_string_equal(buffer_text(&p.body), "body");
    buffer_free(&p.body);
    for (size_t size = 0; size < sizeof bytes - sizeof "body"; size++)
        assert_false(parcel_read((const uint8_t *)bytes, size, &p));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_body_that_inflates_past_the_limit_is_refused),
        cmocka_unit_test(a_name_loses_its_folders_and_an_unknown_field_is_passed_over)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
