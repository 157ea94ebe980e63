/* Receives from a serial line, whose characters are the classic words or the packets of the fast modes. A
 * pause marks the start of a picture. */
#ifndef RX_SERIAL_H
#define RX_SERIAL_H

#include "rx/sink.h"

typedef struct rx_serial rx_serial;

/* The sink has the handler, the ACKs' handlers and a shelf. */
rx_serial *rx_serial_create(rx_sink sink, still_error *error);
/* Takes the characters that had arrived by `seconds`, on any clock. Call it with none as well, so that it can
 * tell a pause on the line from a caller that was busy. */
void rx_serial_write(rx_serial *rx, const uint8_t *characters, size_t count, double seconds);
void rx_serial_finish(rx_serial *rx);
const rx_sink *rx_serial_sink(const rx_serial *rx);
void rx_serial_destroy(rx_serial *rx);

#endif
