/* G.722 beside spandsp's, which must agree with it bit for bit. */
#include "tests/support/kit.h"

#include <spandsp/telephony.h>

#include <spandsp/g722.h>

#include "host/sip/g722.h"

enum { PAIRS = 100000 };

/* A gliding tone in noise, which swells from nothing to half of full scale and back, again and again. */
static int16_t sample_at(int n, rng *r)
{
    const double level = 8000 * pow(sin(n * 1e-4), 6);
    return (int16_t)(level * (sin(1e-5 * n * n) + 0.2 * rng_normal(r)));
}

static void both_ways_agree_with_spandsp(void **state)
{
    (void)state;
    g722 encoder = {0}, decoder = {0};
    g722_encode_state_t *their_encoder = g722_encode_init(NULL, 64000, 0);
    g722_decode_state_t *their_decoder = g722_decode_init(NULL, 64000, 0);
    rng r = {.state = 1};
    for (int n = 0; n < PAIRS; n++) {
        int16_t pair[2], ours[2], theirs[2];
        for (int i = 0; i < 2; i++)
            pair[i] = sample_at(2 * n + i, &r);
        uint8_t code;
        g722_encode(their_encoder, &code, pair, 2);
        assert_int_equal(g722_encode_pair(&encoder, pair), code);
        g722_decode(their_decoder, theirs, &code, 1);
        g722_decode_pair(&decoder, code, ours);
        assert_memory_equal(ours, theirs, sizeof ours);
    }
    g722_encode_free(their_encoder);
    g722_decode_free(their_decoder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_ways_agree_with_spandsp)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
