/* The characters of a serial line; one with its top bit set is a pause. */
#include "tests/fuzz/fuzz.h"

#include "rx/serial.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    rx_serial *rx = rx_serial_create(check_report, NULL, NULL);
    for (size_t i = 0; i < size; i++)
        rx_serial_write(rx, bytes + i, bytes[i] < 128, (double)i);
    rx_serial_finish(rx);
    rx_serial_destroy(rx);
    return 0;
}
