/* What the users of libserialport share: opening a port by name, and saying why a call failed. */
#ifndef HOST_PORT_UART_H
#define HOST_PORT_UART_H

#include <libserialport.h>

#include "host/system.h"

/* Finds the ports that are there, without opening any. The caller frees each with sp_free_port(). */
int uart_list(struct sp_port **found, int most);
/* Eight data bits, no parity, one stop bit, no flow control. */
struct sp_port *uart_open(const char *name, int baud, still_error *error);
/* False if the adapter cannot have so many. */
bool uart_try_data_bits(struct sp_port *uart, int bits);
/* Waits, for so long at most, until the driver has passed on all that was written. */
bool uart_drain(struct sp_port *uart, const char *name, double seconds, still_error *error);
/* True if `result`, from libserialport, is no error. Call it before anything else that may change errno. */
bool uart_check(int result, const char *name, still_error *error);
/* Waits up to `wait_ms` for the first byte. Returns how many came, or -1 with the error set. */
long uart_read(struct sp_port *uart, const char *name, void *bytes, size_t count, unsigned wait_ms,
               still_error *error);
void uart_close(struct sp_port *uart);

#endif
