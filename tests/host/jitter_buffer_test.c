/* The jitter buffer, on a clock of the test's own. */
#include "tests/support/kit.h"

#include "host/sip/jitter_buffer.h"

enum { PACKET = 160, PACKETS = 500, TICK_MS = 20 };

/* Packet n holds n + 1, and arrives at that tick; never if it is below 0. Gives the first sample of each 20
 * ms heard. */
static int play(int (*arrival)(int n), float *heard)
{
    jitter_buffer *j = calloc(1, sizeof *j);
    size_t count = 0;
    for (int tick = 0; tick < PACKETS + 60; tick++) {
        rtp_code samples[JITTER_SAMPLES];
        for (int n = 0; n < PACKETS; n++) {
            for (int i = 0; arrival(n) == tick && i < PACKET; i++)
                samples[i] = (rtp_code){.has_come = true, .type = (uint8_t)(n / 256), .byte = (uint8_t)n};
            if (arrival(n) == tick)
                jitter_buffer_put(j, 5, (uint32_t)(n - 100) * PACKET, samples, PACKET,
                                  tick * TICK_MS / 1000.0);
        }
        const size_t got = jitter_buffer_get(j, samples, JITTER_SAMPLES, tick * TICK_MS / 1000.0, false);
        for (size_t i = 0; i < got; i++, count++)
            if (count % PACKET == PACKET / 2)
                heard[count / PACKET] =
                    samples[i].has_come ? (float)(256 * samples[i].type + samples[i].byte + 1) : 0;
    }
    free(j);
    return (int)(count / PACKET);
}

static int unruly(int n)
{
    return n % 31 == 30 || (n >= 200 && n < 260) ? -1 : n >= 300 && n < 315 ? 315 : n % 17 == 16 ? n + 4 : n;
}

static void lost_and_late_packets_keep_their_places(void **state)
{
    (void)state;
    float heard[2 * PACKETS];
    assert_true(play(unruly, heard) >= PACKETS);
    for (int n = 0; n < PACKETS; n++)
        assert_int_equal((int)heard[n], unruly(n) < 0 ? 0 : n + 1);
}

static int delayed_for_good(int n)
{
    return n < 100 ? n : n + 40;
}

static void a_path_that_has_become_longer_is_taken_up(void **state)
{
    (void)state;
    float heard[2 * PACKETS];
    const int count = play(delayed_for_good, heard);
    int in_a_row = 0;
    for (int n = 1; n < count; n++)
        in_a_row += heard[n] > 100 && heard[n] == heard[n - 1] + 1;
    assert_in_range(in_a_row, 360, 400);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(lost_and_late_packets_keep_their_places),
                                       cmocka_unit_test(a_path_that_has_become_longer_is_taken_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
