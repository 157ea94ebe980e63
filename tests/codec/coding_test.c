/* The lossless coder, the message and the two error-correcting codes. */
#include "tests/support/kit.h"

#include "codec/fec/erasure.h"
#include "codec/fec/ldpc.h"
#include "codec/picture/message.h"

static size_t round_trip(const still_picture *picture, rng *r)
{
    buffer message = {0};
    message_reader reader = {0};
    assert_true(
        message_write(picture, &(details){0}, (coding_limits){.room = SIZE_MAX}, NULL, &message, NULL));
    for (size_t known = 0; known < message.size;) {
        assert_false(reader.verified);
        known = min_size(known + 1 + (size_t)rng_below(r, 700), message.size);
        message_read(&reader, message.bytes, known, message.size, INT32_MAX);
    }
    assert_true(reader.verified && reader.picture &&
                picture_has_shape(reader.picture, picture_shape(picture)) &&
                memcmp(reader.picture->levels, picture->levels, picture_size(picture)) == 0);
    const size_t size = message.size;
    message_reader_clear(&reader);
    buffer_free(&message);
    return size;
}

static void any_picture_comes_back_exact(void **state)
{
    (void)state;
    rng r = {.state = 1};
    for (uint64_t n = 0; n < 120; n++) {
        const still_shape shape = {.width = 1 + rng_below(&r, n % 5 ? 40 : 2),
                                   .height = 1 + rng_below(&r, n % 7 ? 40 : 300),
                                   .channels = n % 3 ? 1 : 3,
                                   .bits = 1 + rng_below(&r, 8)};
        still_picture *p = n % 2 ? kit_scene(shape, n) : kit_noise(shape, n);
        for (size_t i = 0; n % 8 == 2 && i < picture_size(p); i++)
            p->levels[i] = (uint8_t)(p->levels[i] % 2 * picture_white(p));
        round_trip(p, &r);
        still_picture_destroy(p);
    }
}

static void flat_is_tiny_and_noise_hardly_grows(void **state)
{
    (void)state;
    rng r = {.state = 2};
    still_picture *flat = still_picture_create((still_shape){0}, NULL),
                  *noise = kit_noise((still_shape){0}, 1);
    assert_in_range(round_trip(flat, &r), 6, 40);
    flat->levels[rng_below(&r, CLASSIC_PIXELS)] = CLASSIC_WHITE;
    assert_in_range(round_trip(flat, &r), 6, 80);
    assert_in_range(round_trip(noise, &r), 12288, 12288 * 1.04);
    still_picture_destroy(flat);
    still_picture_destroy(noise);
}

static void a_changed_byte_is_never_verified(void **state)
{
    (void)state;
    still_picture *p = kit_scene((still_shape){.width = 24, .height = 16, .channels = 3, .bits = 8}, 1);
    for (int lossy = 0; lossy < 2; lossy++) {
        buffer message = {0};
        assert_true(message_write(p, &(details){.caption = "caption"},
                                  (coding_limits){.room = lossy ? 150 : SIZE_MAX, .lossy = lossy}, NULL,
                                  &message, NULL));
        for (size_t at = 0; at < message.size; at += 1 + at / 16) {
            message_reader reader = {0};
            message.bytes[at] ^= 2;
            message_read(&reader, message.bytes, message.size, message.size, INT32_MAX);
            assert_false(reader.verified);
            message.bytes[at] ^= 2;
            message_reader_clear(&reader);
        }
        buffer_free(&message);
    }
    still_picture_destroy(p);
}

static void spares_replace_any_packets(void **state)
{
    (void)state;
    enum { SIZE = 20 };
    rng r = {.state = 3};
    for (int count = 1; count <= ERASURE_ROWS; count++) {
        uint8_t data[ERASURE_ROWS][SIZE], spares[ERASURE_ROWS][SIZE] = {{0}}, *pointers[ERASURE_ROWS];
        int rows[ERASURE_ROWS], places[ERASURE_ROWS];
        for (int i = 0; i < count; i++) {
            rows[i] = (7 * i + count) % ERASURE_ROWS;
            places[i] = (5 * i + count) % ERASURE_GROUP;
            pointers[i] = spares[i];
            for (int j = 0; j < SIZE; j++)
                data[i][j] = (uint8_t)rng_below(&r, 256);
        }
        for (int i = 0; i < count * count; i++)
            erasure_add(spares[i / count], rows[i / count], data[i % count], places[i % count], SIZE);
        erasure_solve(pointers, rows, places, count, SIZE);
        assert_memory_equal(spares, data, (size_t)count * SIZE);
    }
}

static int words_decoded(double eb_n0_db)
{
    enum { BLOCKS = 200, BITS = BLOCKS * LDPC_BLOCK };
    ldpc *code = ldpc_create(BLOCKS, BLOCKS / 2, NULL);
    const float sigma = (float)db_to_amplitude(-eb_n0_db);
    rng r = {.state = 4};
    int right = 0;
    for (int word = 0; word < 10; word++) {
        uint8_t bits[BITS];
        float heard[BITS], posteriors[BITS];
        for (int i = 0; i < BITS; i++)
            bits[i] = (uint8_t)rng_below(&r, 2);
        ldpc_encode(code, bits);
        for (int i = 0; i < BITS; i++)
            heard[i] = 2 * (1 - 2 * (float)bits[i] + sigma * rng_normal(&r)) / (sigma * sigma);
        ldpc_reset(code);
        bool same = ldpc_decode(code, heard, 60, posteriors);
        for (int i = 0; i < BITS; i++)
            same &= (posteriors[i] < 0) == bits[i];
        right += same;
    }
    ldpc_destroy(code);
    return right;
}

/* At rate 1/2, with two levels, the limit is 0.19 dB. */
static void ldpc_is_within_its_distance_of_capacity(void **state)
{
    (void)state;
    assert_int_equal(words_decoded(0.19 + 1.2), 10);
    assert_int_equal(words_decoded(0.19), 0);
}

static void a_photo_is_coded_once(void **state)
{
    (void)state;
    still_picture *p =
        picture_testcard((still_shape){.width = 200, .height = 150, .channels = 3, .bits = 8}, NULL);
    coded_picture kept = {0};
    buffer message = {0};
    coding_limits limits = {.room = SIZE_MAX, .bytes = 2000, .lossy = true, .resize = true};
    assert_true(message_write(p, &(details){.caption = "one"}, limits, &kept, &message, NULL));
    const uint8_t mark = kept.body.bytes[kept.body.size - 1] ^= 1; /* which coding again would undo */
    limits.thumbnail = true;
    assert_true(message_write(p, &(details){.caption = "another"}, limits, &kept, &message, NULL));
    assert_int_equal(message.bytes[message.size - 1], mark);
    limits.bytes = 1000;
    assert_true(message_write(p, &(details){0}, limits, &kept, &message, NULL));
    assert_in_range(message.size, 850, 1008);
    coded_picture_clear(&kept);
    buffer_free(&message);
    still_picture_destroy(p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_photo_is_coded_once),
                                       cmocka_unit_test(any_picture_comes_back_exact),
                                       cmocka_unit_test(flat_is_tiny_and_noise_hardly_grows),
                                       cmocka_unit_test(a_changed_byte_is_never_verified),
                                       cmocka_unit_test(spares_replace_any_packets),
                                       cmocka_unit_test(ldpc_is_within_its_distance_of_capacity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
