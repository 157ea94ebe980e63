/* A header of `any` with a valid CRC, and bursts that honestly carry any message under it: into the
 * reception. */
#include "tests/fuzz/fuzz.h"

#include "codec/checksum.h"
#include "codec/fec/raptor_decoder.h"
#include "codec/random.h"
#include "rx/any/reception.h"

enum { FIELDS = 11, CONTROLS = 8 };

static bool read_header(const uint8_t *fields, any_header *header)
{
    uint8_t data[CONVOLUTIONAL_BYTES], bits[CONVOLUTIONAL_BITS];
    float llrs[CONVOLUTIONAL_BITS];
    const uint32_t crc = checksum_more(checksum(&(uint8_t){ANY_VERSION}, 1), fields, FIELDS);
    rng whitener = {crc & 0xFFFFFF};
    for (int i = 0; i < CONVOLUTIONAL_BYTES; i++)
        data[i] = i < FIELDS ? fields[i] ^ (uint8_t)rng_below(&whitener, 256)
                             : (uint8_t)(crc >> 8 * (CONVOLUTIONAL_BYTES - 1 - i));
    convolutional_encode(data, bits);
    for (int i = 0; i < CONVOLUTIONAL_BITS; i++)
        llrs[i] = bits[i] ? -1 : 1;
    return any_header_decode(llrs, header) && !any_is_ack(header->last);
}

/* A control byte gives the burst's index, and how sure its LLRs are. Only the first segment has data. */
static void fill(any_burst *b, unsigned control, const raptor_code *code, const uint16_t *columns)
{
    b->index = (int)(control % 32 * (control & 32 ? 527 : 1));
    b->rows = any_cell_bits(b->header->length, b->index) * ANY_DATA_CELLS / RAPTOR_LANES;
    b->information = (float)(b->rows * RAPTOR_LANES);
    for (int row = 0; row < b->rows; row++) {
        const unsigned word = raptor_encode(
            code, columns, (uint32_t)((b->index * ANY_MOST_ROWS + row) / raptor_segments(b->header->length)));
        for (int lane = 0; lane < RAPTOR_LANES; lane++)
            b->llrs[row][lane] = (int8_t)((word >> lane & 1 ? -1 : 1) * (100 - 50 * (int)(control >> 6)));
    }
    for (int i = 0; i < COUNT(b->sketch); i++) {
        b->sketch[i] = (float)b->llrs[i][0];
        b->sketch_weights[i] = (float)control;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    any_header header;
    if (size < FIELDS + CONTROLS || !read_header(bytes, &header))
        return 0;
    /* A large picture takes a hundred times as long, so few of them are let through. */
    if (header.shape.width * header.shape.height > 256 * 256 && checksum(bytes, size) % 64)
        return 0;
    const raptor_code code = raptor_segment_code(header.length, 0);
    uint8_t message[RAPTOR_MOST_BYTES] = {0};
    uint16_t columns[RAPTOR_MOST_BYTES];
    memcpy(message, bytes + FIELDS + CONTROLS, min_size(size - FIELDS - CONTROLS, sizeof message));
    raptor_precode(&code, message, columns);
    rx_sink sink = {.handler = check_report};
    reception r = {0};
    reception_begin(&r, &sink, &header);
    for (int i = 0; i < CONTROLS; i++) {
        any_burst burst = {&header, .start_seconds = i};
        fill(&burst, bytes[FIELDS + i], &code, columns);
        reception_take(&r, &burst);
        reception_work(&r, i);
    }
    reception_finish(&r, CONTROLS);
    reception_clear(&r);
    return 0;
}
