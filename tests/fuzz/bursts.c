/* A header of `any` with a valid CRC, and bursts that honestly carry any message under it: into the
 * reception. */
#include "tests/fuzz/fuzz.h"

#include "codec/checksum.h"
#include "codec/fec/raptor_decoder.h"
#include "codec/random.h"
#include "line/any/demodulator.h"
#include "line/waveforms.h"
#include "rx/reception.h"

enum { FIELDS = 11, CONTROLS = 8 };

static bool read_header(const uint8_t *fields, part_header *header)
{
    uint8_t data[ANY_HEADER_BYTES], bits[ANY_HEADER_BITS];
    float llrs[ANY_HEADER_BITS];
    const uint32_t crc = checksum_more(checksum(&(uint8_t){ANY_VERSION}, 1), fields, FIELDS);
    rng whitener = {.state = crc & 0xFFFFFF};
    for (int i = 0; i < ANY_HEADER_BYTES; i++)
        data[i] = i < FIELDS ? fields[i] ^ (uint8_t)rng_below(&whitener, 256)
                             : (uint8_t)(crc >> 8 * (ANY_HEADER_BYTES - 1 - i));
    convolutional_encode(data, ANY_HEADER_BYTES, bits);
    for (int i = 0; i < ANY_HEADER_BITS; i++)
        llrs[i] = bits[i] ? -1 : 1;
    return any_header_decode(llrs, header) == HEADER_READ && !header->is_ack;
}

/* A control byte gives the burst's index, and how sure its LLRs are. Only the first segment has data. */
static void fill(soft_burst *b, unsigned control, const raptor_code *code, const uint16_t *columns)
{
    b->index = control % 32 * (control & 32 ? 527 : 1);
    b->rows = burst_rows(b->waveform, burst_cell_bits(b->waveform, b->header, b->index));
    b->information = (float)(b->rows * RAPTOR_LANES);
    for (int row = 0; row < b->rows; row++) {
        const unsigned word = raptor_encode(code, columns,
                                            (b->index * ANY_MOST_ROWS + (uint32_t)row) /
                                                (uint32_t)raptor_segments(b->header->length));
        for (int lane = 0; lane < RAPTOR_LANES; lane++)
            b->llrs[row][lane] = (int8_t)((word >> lane & 1 ? -1 : 1) * (100 - 50 * (int)(control >> 6)));
    }
    for (int i = 0; i < COUNT(b->preview); i++) {
        b->preview[i] = (float)b->llrs[i][0];
        b->preview_weights[i] = (float)control;
    }
}

/* A large picture takes a thousand times as long, so one of so many is let through. Its size is in the
 * header, and again in the message, after a checksum and the flags. */
enum { LARGE_SHARE = 1024, MOST_SMALL = 32 * 32, SIZED_FLAG = 0x20 };

static bool is_large(const part_header *header, const uint8_t *message, size_t size)
{
    const uint64_t width = header->preview_label >> 22, height = header->preview_label >> 11 & 2047;
    if (width * height > MOST_SMALL || header->length > 500 || size < 8 || !(message[4] & SIZED_FLAG))
        return true;
    const uint32_t sides = big_endian(message + 5, 3);
    return ((sides >> 12) + 1) * ((sides & 4095) + 1) > MOST_SMALL;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    part_header header;
    if (size < FIELDS + CONTROLS || !read_header(bytes, &header))
        return 0;
    if (is_large(&header, bytes + FIELDS + CONTROLS, size - FIELDS - CONTROLS) &&
        checksum(bytes, size) % LARGE_SHARE)
        return 0;
    const raptor_code code = raptor_segment_code(header.length, 0);
    uint8_t message[RAPTOR_MOST_BYTES] = {0};
    uint16_t columns[RAPTOR_MOST_BYTES];
    memcpy(message, bytes + FIELDS + CONTROLS, min_size(size - FIELDS - CONTROLS, sizeof message));
    raptor_precode(&code, message, columns);
    rx_sink sink = {.handler = check_report};
    reception *r = reception_create((item_key){.version = ANY_VERSION,
                                               .id = header.id,
                                               .length = header.length,
                                               .preview_label = header.preview_label},
                                    true);
    for (int i = 0; i < CONTROLS; i++) {
        soft_burst b = {.waveform = &waveforms[BURST_HISS],
                        .header = &header,
                        .start_seconds = i,
                        .end_seconds = i + 0.5};
        fill(&b, bytes[FIELDS + i], &code, columns);
        reception_add_burst(r, &sink, &b);
        reception_work(r, &sink, i);
        if (bytes[FIELDS + i] % 7 == 0)
            reception_rest(r);
    }
    reception_pause(r, &sink, CONTROLS);
    reception_destroy(r);
    return 0;
}
