/* The characters of a serial line; one with its top bit set is a pause. */
#include "tests/fuzz/fuzz.h"

#include "rx/serial.h"
#include "rx/shelf.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    shelf *kept = shelf_create(NULL);
    rx_serial *rx = rx_serial_create((rx_sink){.handler = check_report, .shelf = kept}, NULL);
    for (size_t i = 0; i < size; i++)
        rx_serial_write(rx, bytes + i, bytes[i] < 128, (double)i);
    rx_serial_finish(rx);
    rx_serial_destroy(rx);
    shelf_destroy(kept);
    return 0;
}
