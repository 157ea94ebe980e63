/* The sound of `vocoder` with any header that has a valid CRC, and any indices: into the whole receiver. */
#include "tests/fuzz/fuzz.h"

#include "codec/header_word.h"
#include "line/spoken/modulator.h"
#include "line/waveforms.h"

enum { FIELD_BYTES = 14, CHOICE_BYTES = 3, SYLLABLES = 9 };

static coded_header code_header(const uint8_t *fields, bool is_brief)
{
    const header_form form = {
        .bytes = is_brief ? 8 : 16, .crc_bits = is_brief ? 15 : 18, .salt = VOCODER_VERSION};
    header_word word = {0};
    for (int bit = 0; bit < 8 * form.bytes - form.crc_bits; bit++)
        header_word_put(&word, (uint64_t)(fields[bit / 8] >> (7 - bit % 8) & 1), 1);
    coded_header header = {.count = CONVOLUTIONAL_BITS(form.bytes)};
    header_word_encode(&word, form, header.bits);
    return header;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < FIELD_BYTES + CHOICE_BYTES)
        return 0;
    const uint8_t *rest = bytes + FIELD_BYTES;
    const coded_header header = code_header(bytes, rest[0] & 1);
    burst_content content = {
        .waveform = &waveforms[BURST_SPOKEN], .header = &header, .index = big_endian(rest + 1, 2)};
    memcpy(content.rows, rest, min_size(size - FIELD_BYTES, sizeof content.rows));
    void *m = spoken_modulator.create(NARROWBAND_HZ, NULL);
    still_rx *rx = still_rx_create(check_report, NULL, NULL);
    still_rx_accept_items(rx);
    for (int i = 0; i < SYLLABLES; i++) {
        float samples[SPOKEN_PERIOD] = {0};
        spoken_modulator.add(m, &content, 0.1F, samples);
        still_rx_write(rx, samples, SPOKEN_PERIOD);
        content.index = (content.index + 1) % VOCODER_INDICES;
    }
    still_rx_finish(rx);
    still_rx_destroy(rx);
    spoken_modulator.destroy(m);
    return 0;
}
