/* Packets with valid checksums: into the receiver, and as ACKs into a session. */
#include "tests/fuzz/fuzz.h"

#include "rx/fast/assembly.h"
#include "rx/shelf.h"
#include "station/arq.h"
#include "tx/item_maker.h"

enum { HEAD = 6, MOST_BODY = 96 };

static void send_ack(void *user, const ack *reply)
{
    (void)user;
    turn t = turn_of_ack(reply, 0);
    buffer_free(&t.packets.out);
}

static void hear_ack(void *user, const ack *heard)
{
    if (arq_look(user)->state >= ARQ_SENDING_BLIND)
        return;
    arq_take_ack(user, heard);
    turn t = arq_next_turn(user);
    buffer_free(&t.packets.out);
}

static void take_packet(assembly *a, const uint8_t *head, size_t size, double now)
{
    const packet p = {
        .kind = (packet_kind)(head[1] & 3),
        .in_session = head[1] & 4,
        .left = head[2],
        .id = head[1] >> 7,
        .length = (size_t)head[3] << (head[1] >> 4 & 7),
        .index = head[4] << (head[5] & 3) | head[5] >> 7 << 11,
        .body = head + HEAD,
        .size = size,
    };
    buffer bytes = {0};
    packet_write(&p, &bytes);
    const ofdm_frame frame = {.mode = &ofdm_modes[head[5] % OFDM_MODES],
                              .bytes = bytes.bytes,
                              .size = bytes.size,
                              .start_seconds = now,
                              .seconds = 0.5};
    assembly_take(a, &frame);
    assembly_wait(a, now);
    buffer_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const still_picture sent = {
        .width = 8, .height = 8, .channels = 1, .bits = 8, .levels = (uint8_t[64]){9, 200, 3}};
    item it;
    item_make(&it, &(still_item){.picture = &sent},
              &(item_recipe){.options = &(still_tx_options){0}, .mode = ARQ_CODING_MODE}, NULL);
    peer far = {0};
    arq *session = arq_create(&it, 0, &(line_spec){.out_rate_hz = NARROWBAND_HZ}, &far, NULL);
    rx_sink sink = {.handler = check_report,
                    .acks = {.to_send = send_ack, .heard = hear_ack, .user = session},
                    .shelf = shelf_create(NULL)};
    assembly a = {.sink = &sink};
    for (size_t at = 0; at < size;) {
        const size_t body = 1 + (size_t)bytes[at] % MOST_BODY;
        if (at + HEAD + body <= size)
            take_packet(&a, bytes + at, body, (double)at / 50);
        at += HEAD + body;
    }
    assembly_finish(&a);
    assembly_clear(&a);
    shelf_destroy(sink.shelf);
    arq_destroy(session);
    item_clear(&it);
    return 0;
}
