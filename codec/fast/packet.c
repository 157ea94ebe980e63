#include "codec/fast/packet.h"

#include <math.h>
#include <string.h>

#include "codec/checksum.h"

void packet_write(const packet *p, buffer *out)
{
    const size_t start = out->size;
    buffer_add_big_endian(out,
                          PACKET_VERSION << 13 | (unsigned)p->kind << 11 | (unsigned)p->in_session << 10 |
                              (unsigned)min_int(p->left, PACKET_MOST_LEFT),
                          2);
    buffer_add_big_endian(out, p->id, 2);
    buffer_add_big_endian(out, (uint32_t)p->length << 12 | (uint32_t)p->index, 4);
    buffer_add(out, p->body, p->size);
    if (!out->failed)
        buffer_add_big_endian(out, checksum(out->bytes + start, out->size - start), 4);
}

bool packet_read(const uint8_t *bytes, size_t size, packet *p)
{
    if (size <= PACKET_OVERHEAD || size > PACKET_MOST_BYTES || bytes[0] >> 5 != PACKET_VERSION ||
        checksum(bytes, size - 4) != big_endian(bytes + size - 4, 4))
        return false;
    const uint32_t flags = big_endian(bytes, 2), place = big_endian(bytes + 4, 4);
    *p = (packet){.kind = (packet_kind)(flags >> 11 & 3),
                  .in_session = flags >> 10 & 1,
                  .left = (int)(flags & PACKET_MOST_LEFT),
                  .id = big_endian(bytes + 2, 2),
                  .length = place >> 12,
                  .index = (int)(place % PACKET_MOST_COUNT),
                  .body = bytes + PACKET_HEAD,
                  .size = size - PACKET_OVERHEAD};
    return true;
}

const uint8_t serial_mark[SERIAL_MARK] = {0x3E, 0x05, 0x39, 0x12};

void packet_to_characters(const uint8_t bytes[SERIAL_PACKET_BYTES], buffer *out)
{
    buffer_add(out, serial_mark, SERIAL_MARK);
    for (int i = 0; i < SERIAL_PACKET_CHARACTERS - SERIAL_MARK; i++)
        buffer_add_byte(out, big_endian(bytes + i / 4 * 3, 3) >> (18 - i % 4 * 6) & 63);
}

bool packet_from_characters(const uint8_t characters[SERIAL_PACKET_CHARACTERS],
                            uint8_t bytes[SERIAL_PACKET_BYTES])
{
    if (memcmp(characters, serial_mark, SERIAL_MARK) != 0)
        return false;
    for (int i = 0; i < SERIAL_PACKET_BYTES; i++) {
        const uint8_t *pair = characters + SERIAL_MARK + i / 3 * 4 + i % 3;
        bytes[i] = (uint8_t)((pair[0] << 6 | pair[1]) >> (4 - i % 3 * 2));
    }
    return true;
}

enum { ACK_HEAD = 5 + ACK_PROBES, GAP_BYTES = 6 };

/* An ACK has no other use for the packet's length, so that has a flag for each later version that the
 * receiver has, from the lowest bit up. The highest says that it takes sizes. */
enum { TAKES_SIZES = 1 << 19 };

static size_t flag_of(int version)
{
    return (size_t)1 << (version - ANY_VERSION);
}

packet packet_head_of_ack(const ack *a)
{
    packet head = {.in_session = true, .id = a->session, .length = a->takes_sizes ? TAKES_SIZES : 0};
    for (int version = ANY_VERSION; version <= a->newest_version; version++)
        head.length |= flag_of(version);
    return head;
}

void packet_write_ack(const ack *a, buffer *body)
{
    buffer_add_byte(body, (unsigned)(a->status == ACK_KEPT) << 7 | (unsigned)a->gap_count);
    buffer_add_big_endian(body, a->checksum, 4);
    for (int i = 0; i < ACK_PROBES; i++)
        buffer_add_byte(body, (unsigned)clamp(2 * (a->quality_db[i] - ACK_UNHEARD_DB), 0, 255));
    for (int i = 0; i < a->gap_count; i++) {
        buffer_add_big_endian(body, (uint32_t)a->gaps[i].from, 3);
        buffer_add_big_endian(body, (uint32_t)a->gaps[i].to, 3);
    }
}

static int newest_version(size_t flags)
{
    int version = NEWEST_VERSION;
    while (version > PACKET_VERSION && !(flags & flag_of(version)))
        version--;
    return version;
}

bool packet_read_ack(const packet *p, ack *a)
{
    const int gaps = p->body[0] & 0x7F;
    if (gaps > ACK_MOST_GAPS || p->size < ACK_HEAD + GAP_BYTES * (size_t)gaps)
        return false;
    const uint32_t sum = big_endian(p->body + 1, 4);
    *a = (ack){.version = PACKET_VERSION,
               .session = p->id,
               .turn = p->index,
               .status = ack_status_of(p->body[0] >> 7, sum),
               .checksum = sum,
               .gap_count = gaps,
               .newest_version = newest_version(p->length),
               .takes_sizes = p->length & TAKES_SIZES};
    for (int i = 0; i < ACK_PROBES; i++)
        a->quality_db[i] = p->body[5 + i] / 2.0 + ACK_UNHEARD_DB;
    for (int i = 0; i < gaps; i++) {
        a->gaps[i].from = big_endian(p->body + ACK_HEAD + GAP_BYTES * i, 3);
        a->gaps[i].to = big_endian(p->body + ACK_HEAD + GAP_BYTES * i + 3, 3);
    }
    return true;
}
