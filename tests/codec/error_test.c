/* What an error carries beside its words. */
#include "tests/support/kit.h"

static void code_and_advice_outlast_a_name(void **state)
{
    (void)state;
    still_error error;
    assert_false(FAIL_AS(ERROR_NOT_A_PICTURE, &error, "this is sound; not a picture"));
    error_advise(&error, "try receive");
    error_add(&error, " a; b.wav");
    error_name(&error, "a; b.wav");
    assert_string_equal(error.text, "a; b.wav: this is sound; not a picture; try receive a; b.wav");
    error_drop_name(&error, "another.wav");
    error_drop_name(&error, "a; b.wav");
    assert_string_equal(error.text, "this is sound; not a picture; try receive a; b.wav");
    assert_string_equal(error_advice(&error), "try receive a; b.wav");
    assert_int_equal(error_code_of(&error), ERROR_NOT_A_PICTURE);
}

static void a_new_error_has_neither(void **state)
{
    (void)state;
    still_error error;
    out_of_memory(&error);
    error_advise(&error, "close something");
    error_set(&error, "a file that is named " OUT_OF_MEMORY " is missing");
    assert_int_equal(error_code_of(&error), ERROR_OTHER);
    assert_string_equal(error_advice(&error), "");
    assert_int_equal(error_code_of(&(still_error){"as a program may start one"}), ERROR_OTHER);
}

static void long_words_are_cut_and_the_struct_keeps_its_size(void **state)
{
    (void)state;
    still_error error;
    assert_int_equal(sizeof error, 1024);
    assert_int_equal(sizeof error.text, 1024);
    char name[2000] = "";
    memset(name, 'x', sizeof name - 1);
    out_of_memory(&error);
    error_advise(&error, name);
    error_name(&error, name);
    error_add(&error, "%s", name);
    assert_in_range(strlen(error.text), 1000, 1023);
    assert_string_equal(error_advice(&error), "");
    assert_int_equal(error_code_of(&error), ERROR_OUT_OF_MEMORY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(code_and_advice_outlast_a_name),
                                       cmocka_unit_test(a_new_error_has_neither),
                                       cmocka_unit_test(long_words_are_cut_and_the_struct_keeps_its_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
