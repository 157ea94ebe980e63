/* The codes of `any`, with no modem. */
#include "tests/support/kit.h"

#include "codec/any/header.h"
#include "codec/fec/raptor_decoder.h"
#include "codec/picture/sketch.h"

/* Sends rows from `first` on through Gaussian noise, and gives how many bits it took to decode. */
static int bits_to_decode(int bytes, uint32_t first, float deviation)
{
    const raptor_code code = raptor_code_for((size_t)bytes);
    uint8_t *data = allocate(2, (size_t)bytes, NULL), *got = data + bytes;
    uint16_t *columns = allocate((size_t)code.columns, sizeof *columns, NULL);
    rng r = {.state = first};
    for (int i = 0; i < bytes; i++)
        data[i] = (uint8_t)rng_below(&r, 256);
    raptor_precode(&code, data, columns);
    raptor_decoder *d = raptor_decoder_create(code, NULL);
    int rows = 0;
    do {
        for (const int until = rows + 2 + bytes / 50; rows < until; rows++) {
            const unsigned word = raptor_encode(&code, columns, first + (uint32_t)rows);
            int8_t llrs[RAPTOR_LANES];
            for (int lane = 0; lane < RAPTOR_LANES; lane++) {
                const float heard = (word >> lane & 1 ? -1.0F : 1.0F) + deviation * rng_normal(&r);
                llrs[lane] = (int8_t)lrintf(LLR_STEPS * clampf(2 * heard / (deviation * deviation), -9, 9));
            }
            assert_true(raptor_decoder_add(d, first + (uint32_t)rows, llrs));
        }
        for (int i = 0; i < 30; i++)
            raptor_decoder_iterate(d);
    } while (!raptor_decoder_decide(d, got));
    assert_memory_equal(got, data, (size_t)bytes);
    raptor_decoder_destroy(d);
    free(columns);
    free(data);
    return rows * RAPTOR_LANES;
}

static void the_raptor_code_is_near_capacity_from_any_row_on(void **state)
{
    (void)state;
    /* A binary input has these capacities, in bits, at those deviations of the noise. */
    static const struct {
        float deviation;
        double capacity;
    } lines[] = {{0.5F, 0.913}, {1, 0.486}, {2, 0.161}};
    for (int i = 0; i < COUNT(lines); i++)
        assert_between(8 * 2000 / lines[i].capacity /
                           bits_to_decode(2000, (uint32_t)i * 999983, lines[i].deviation),
                       0.85, 1);
    for (int bytes = 1; bytes < 100; bytes = 3 * bytes + 1)
        assert_between(bits_to_decode(bytes, 7, 0.5F), 8 * bytes, 16 * bytes + 300);
}

static void a_header_crosses_noise_and_noise_is_no_header(void **state)
{
    (void)state;
    const part_header sent = {
        .id = 0x2ABCDE, .last = 300, .length = ANY_MOST_BYTES, .preview_label = 0x1FFC0067F};
    uint8_t bits[ANY_HEADER_BITS];
    any_header_encode(&sent, bits);
    rng r = {.state = 1};
    for (int trial = 0; trial < 100; trial++) {
        float llrs[ANY_HEADER_BITS];
        const float signal = (float)(trial % 2);
        for (int i = 0; i < ANY_HEADER_BITS; i++)
            llrs[i] = (bits[i] ? -signal : signal) + 0.9F * rng_normal(&r);
        part_header got = {0};
        assert_int_equal(any_header_decode(llrs, &got), trial % 2 ? HEADER_READ : HEADER_UNREAD);
        const bool same = got.id == sent.id && got.last == sent.last && got.length == sent.length &&
                          got.preview_label == sent.preview_label && got.role == PART_ONE_WAY;
        assert_int_equal(same, trial % 2);
    }
}

static double sketch_psnr_db(const sketch *s, bool is_final, const still_picture *picture)
{
    still_picture *rough = sketch_render(s, is_final, NULL);
    difference d = {0};
    picture_difference(rough, picture, &d);
    still_picture_destroy(rough);
    return difference_psnr_db(&d);
}

static void the_sketch_gets_better_with_each_slot(void **state)
{
    (void)state;
    still_picture *picture =
        kit_scene((still_shape){.width = 160, .height = 96, .channels = 3, .bits = 8}, 1);
    sketch *sent = sketch_of_picture(picture, false, NULL);
    sketch *got = sketch_create(sketch_label(sent), NULL);
    rng r = {.state = 1};
    double before_db = 20;
    for (uint32_t slot = 0, until = 200; until < 20000; until *= 8) {
        for (; slot < until; slot++)
            sketch_add(got, slot, 4 * (sketch_value(sent, slot) + 0.5F * rng_normal(&r)), 4);
        const double quick_db = sketch_psnr_db(got, false, picture);
        assert_between(quick_db, before_db + 2, 50);
        before_db = quick_db;
    }
    sketch_destroy(sent);
    sketch_destroy(got);
    still_picture_destroy(picture);
}

static void a_final_sketch_is_nearer_to_a_picture_with_edges(void **state)
{
    (void)state;
    still_picture *picture =
        kit_scene((still_shape){.width = 128, .height = 128, .channels = 1, .bits = 8}, 1);
    sketch *sent = sketch_of_picture(picture, false, NULL);
    sketch *got = sketch_create(sketch_label(sent), NULL);
    rng r = {.state = 1};
    for (uint32_t slot = 0; slot < 2000; slot++)
        sketch_add(got, slot, 4 * (sketch_value(sent, slot) + 0.5F * rng_normal(&r)), 4);
    assert_between(sketch_psnr_db(got, true, picture), sketch_psnr_db(got, false, picture) + 0.3, 50);
    sketch_destroy(sent);
    sketch_destroy(got);
    still_picture_destroy(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_raptor_code_is_near_capacity_from_any_row_on),
                                       cmocka_unit_test(a_header_crosses_noise_and_noise_is_no_header),
                                       cmocka_unit_test(the_sketch_gets_better_with_each_slot),
                                       cmocka_unit_test(a_final_sketch_is_nearer_to_a_picture_with_edges)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
