#include "tests/support/kit.h"

#include "codec/classic/framer.h"

/* Sends the picture's bits with one inverted, and with `dropped` left out from there on. */
static long wrong_pixels(const still_picture *picture, long at, bool invert, long dropped)
{
    uint8_t levels[CLASSIC_PIXELS];
    framer *f = framer_create(NULL);
    framer_start(f, levels);
    bool more = true;
    for (long bit = 0; more && bit < CLASSIC_BITS - dropped; bit += 2) {
        dibit next = {0};
        for (long i = bit; i < bit + 2; i++)
            next.bits |=
                (uint8_t)((words_bit(picture->levels, i < at ? i : i + dropped) ^ (invert && i == at))
                          << i % 2);
        more = framer_push(f, next);
    }
    long lost, damaged, wrong = 0;
    framer_finish(f, &lost, &damaged);
    framer_destroy(f);
    for (int i = 0; i < CLASSIC_PIXELS; i++)
        wrong += levels[i] != picture->levels[i];
    return wrong;
}

static void a_word_is_start_six_bits_and_stop(void **state)
{
    (void)state;
    const uint8_t levels[1] = {0x0B};
    const int expected[] = {0, 1, 1, 1, 0, 1, 0, 0, 0};
    for (int i = 0; i < COUNT(expected); i++)
        assert_int_equal(words_bit(levels, IDLE_BITS - 1 + i), expected[i]);
}

static void no_single_bit_error_shifts_the_picture(void **state)
{
    (void)state;
    still_picture *pictures[] = {kit_scene((still_shape){0}, 1),
                                 still_picture_create((still_shape){0}, NULL)};
    for (int p = 0; p < COUNT(pictures); p++) {
        for (long i = 0; i < 90; i++) {
            assert_in_range(wrong_pixels(pictures[p], i, true, 0), 0, 1);
            assert_in_range(wrong_pixels(pictures[p], CLASSIC_BITS - 1 - i, true, 0), 0, 1);
        }
        for (long i = 70000; i < 70008; i++)
            assert_in_range(wrong_pixels(pictures[p], i, true, 0), 0, 1);
        still_picture_destroy(pictures[p]);
    }
}

static void lost_bits_cost_only_their_own_pixels(void **state)
{
    (void)state;
    still_picture *picture = kit_scene((still_shape){0}, 2);
    const long losses[] = {1, 2, 6, 13, 50, 1030, 2500};
    for (int i = 0; i < COUNT(losses); i++)
        assert_in_range(wrong_pixels(picture, 50001, false, losses[i]), 0, losses[i] / WORD_BITS + 60);
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_word_is_start_six_bits_and_stop),
                                       cmocka_unit_test(no_single_bit_error_shifts_the_picture),
                                       cmocka_unit_test(lost_bits_cost_only_their_own_pixels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
