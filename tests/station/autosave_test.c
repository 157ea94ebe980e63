/* When unfinished items are stored again. */
#include "station/autosave.h"

#include "codec/checksum.h"
#include "codec/cursor.h"
#include "tests/support/kit.h"

static void a_pause_is_due_at_once_and_a_reception_every_few_seconds(void **state)
{
    (void)state;
    autosave a = {0};
    assert_false(autosave_take_due(&a, 100));
    int saves = 0;
    for (int second = 0; second < 20; second++) {
        autosave_note_change(&a, second, false);
        saves += autosave_take_due(&a, second);
    }
    assert_int_equal(saves, 5);
    autosave_note_change(&a, 20, true);
    autosave_note_change(&a, 0, false); /* as on another line */
    assert_true(autosave_take_due(&a, 0));
    assert_false(autosave_take_due(&a, 100));
}

static void much_is_stored_less_often(void **state)
{
    (void)state;
    autosave a = {.stored.size = 20000000};
    autosave_note_change(&a, 0, false);
    assert_false(autosave_take_due(&a, 99));
    assert_true(autosave_take_due(&a, 100));
}

static bool store_with_crc(autosave *a, uint32_t number)
{
    buffer bytes = {0};
    buffer_add_number(&bytes, number);
    buffer_add_number(&bytes, checksum(bytes.bytes, bytes.size));
    const bool has_changed = autosave_note_stored(a, autosave_mark_of(bytes.bytes, bytes.size));
    buffer_free(&bytes);
    return has_changed;
}

static void only_a_change_is_stored(void **state)
{
    (void)state;
    autosave a = {0};
    assert_false(autosave_note_stored(&a, autosave_mark_of(NULL, 0)));
    assert_true(store_with_crc(&a, 1));
    assert_false(store_with_crc(&a, 1));
    assert_true(store_with_crc(&a, 2));
    assert_true(autosave_note_stored(&a, autosave_mark_of(NULL, 0)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pause_is_due_at_once_and_a_reception_every_few_seconds),
        cmocka_unit_test(much_is_stored_less_often),
        cmocka_unit_test(only_a_change_is_stored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
