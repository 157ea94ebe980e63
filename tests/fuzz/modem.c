/* A GSM modem's replies, and the same bytes as the text of a message. */
#include "tests/fuzz/fuzz.h"

#include "unit/watch/pdu.h"
#include "unit/watch/sms.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    modem_reader reader = {0};
    for (size_t i = 0; i < size; i++)
        if (modem_read(&reader, bytes[i]) == MODEM_ERROR && !strstr(reader.line, "ERROR"))
            abort();
    buffer text = {0}, hex = {0};
    buffer_add(&text, bytes, size);
    if (pdu_write(size % 2 ? "+447700900123" : buffer_text(&text), buffer_text(&text), &hex, NULL) &&
        strspn(buffer_text(&hex), "0123456789ABCDEF") != hex.size)
        abort();
    buffer_free(&text);
    buffer_free(&hex);
    return 0;
}
