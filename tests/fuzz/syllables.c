/* The sound of `voice` with any header that has a valid CRC, and any indices: into the whole receiver. */
#include "tests/fuzz/fuzz.h"

#include "codec/header_word.h"
#include "line/voice/modulator.h"
#include "line/waveforms.h"

enum { FIELD_BYTES = 15, INDEX_BYTES = 3, SYLLABLES = 6 };

static void code_header(const uint8_t *fields, uint8_t bits[VOICE_HEADER_BITS])
{
    header_word word = {0};
    memcpy(word.bytes, fields, FIELD_BYTES);
    word.bytes[FIELD_BYTES - 1] &= 0xF8; /* The CRC begins in this byte. */
    header_word_encode(
        &word, (header_form){.bytes = VOICE_HEADER_BYTES, .crc_bits = 19, .salt = VOICE_VERSION}, bits);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < FIELD_BYTES + INDEX_BYTES)
        return 0;
    coded_header header = {.count = VOICE_HEADER_BITS};
    code_header(bytes, header.bits);
    const uint8_t *rest = bytes + FIELD_BYTES;
    burst_content content = {.waveform = &waveforms[BURST_SUNG],
                             .header = &header,
                             .is_ack = rest[0] & 0x40,
                             .cell_bits = rest[0] & 0x80 ? 2 : 4};
    content.index = (uint32_t)(rest[0] << 16 | rest[1] << 8 | rest[2]) % VOICE_INDICES;
    memcpy(content.rows, rest, min_size(size - FIELD_BYTES, sizeof content.rows));
    void *m = voice_modulator.create(VOICE_RATE_HZ, NULL);
    still_rx *rx = still_rx_create_at(VOICE_RATE_HZ, check_report, NULL, NULL);
    for (int i = 0; i < SYLLABLES; i++, content.index++) {
        float samples[VOICE_PERIOD] = {0};
        voice_modulator.add(m, &content, 1, samples);
        still_rx_write(rx, samples, VOICE_PERIOD);
    }
    still_rx_finish(rx);
    still_rx_destroy(rx);
    voice_modulator.destroy(m);
    return 0;
}
