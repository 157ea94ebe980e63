/* Opens the ports of the operating system: a sound file or pipe, a sound card, a SIP call, or a serial port.
 */
#ifndef HOST_PORT_PORT_H
#define HOST_PORT_PORT_H

#include "host/system.h"
#include "station/port.h"

enum { PORT_LEAST_RATE_HZ = 8000, PORT_MOST_RATE_HZ = 384000 };

typedef enum { PORT_FILE, PORT_CARD, PORT_SERIAL, PORT_SIP } port_kind;

typedef struct {
    port_kind kind;
    const char *name; /* a path, "-", or a card; NULL is the default card */
    bool sending;
    int rate_hz;      /* of sound or bits; 0 chooses */
    int line_rate_hz; /* of the sound that is written; 0 is the highest that the port and a modem share */
    bool raw;         /* a file is headerless 16-bit sound */
    int bit_rate;     /* of an Opus file; 0 is enough for every mode */
    stopper stop;
    bool eight_bits;         /* a character of a serial port */
    struct sip_agent *agent; /* A SIP port carries this agent's calls, both ways. */
} port_request;

port *port_open(const port_request *request, still_error *error);

/* The `baud` that the serial port will have, once it is open. */
int serial_word_baud(const port_request *request);

/* Only port_open() calls these. The sound ports work at their own rate. */
port *port_open_file(const port_request *request, still_error *error);
port *port_open_card(const port_request *request, still_error *error);
port *port_open_serial(const port_request *request, still_error *error);
port *port_open_sip(const port_request *request, still_error *error);

#endif
