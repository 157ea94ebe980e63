/* Packets with valid checksums: into the receiver, and as answers into a call. */
#include "tests/fuzz/fuzz.h"

#include "rx/fast/assembly.h"
#include "station/call.h"

static void on_asked(void *user, const answer *reply)
{
    call_speech speech;
    (void)user;
    call_answer(reply, 0, &speech);
    buffer_free(&speech.frames.out);
}

static void on_answered(void *user, const answer *heard)
{
    call_speech speech = {0};
    if (((call *)user)->state == CALL_ASKING)
        call_turn(user, heard, &speech);
    buffer_free(&speech.frames.out);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const still_picture sent = {8, 8, 1, 8, (uint8_t[64]){9, 200, 3}};
    call *c = call_create(&sent, &(still_tx_options){0}, 0, NULL);
    rx_sink sink = {.handler = check_report, .talk = {on_asked, on_answered, c}};
    assembly a = {&sink};
    for (size_t at = 0, body; at + 6 + (body = 1 + (at < size ? bytes[at] % 96U : 0)) <= size;
         at += 6 + body) {
        const uint8_t *h = bytes + at;
        buffer frame = {0};
        packet_write(&(packet){(packet_kind)(h[1] & 3), h[1] & 4, h[2], h[1] >> 7,
                               (size_t)h[3] << (h[1] >> 4 & 7), h[4] << (h[5] & 3) | h[5] >> 7 << 11, h + 6,
                               body},
                     &frame);
        assembly_take(
            &a, &(ofdm_frame){&ofdm_modes[h[5] % OFDM_MODES], frame.bytes, frame.size, (double)at / 50, 0.5});
        assembly_wait(&a, (double)at / 50);
        buffer_free(&frame);
    }
    assembly_finish(&a);
    assembly_clear(&a);
    call_destroy(c);
    return 0;
}
