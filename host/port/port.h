/* Where a transmission leaves or enters the program: a sound file or pipe, a sound card, a SIP call, or a
 * serial port. A sound port carries floats at 8000 frames a second, whatever its own rate; a serial port
 * carries bytes. */
#ifndef HOST_PORT_PORT_H
#define HOST_PORT_PORT_H

#include "host/system.h"

enum { PORT_LEAST_RATE_HZ = 8000, PORT_MOST_RATE_HZ = 384000, PORT_MOST_CHANNELS = 16 };
enum { PORT_ENDED = -1, PORT_FAILED = -2 };

typedef enum { PORT_FILE, PORT_CARD, PORT_SERIAL, PORT_SIP } port_kind;

typedef struct {
    port_kind kind;
    const char *name; /* a path, "-", or a card; NULL is the default card */
    bool sending;
    int rate_hz; /* of sound or bits; 0 chooses */
    bool raw;    /* a file is headerless 16-bit sound */
    stopper stop;
    bool eight_bits;         /* a character of a serial port */
    struct sip_agent *agent; /* whose calls a SIP port carries, both ways */
} port_request;

typedef struct port port;

struct port {
    long (*read)(port *p, void *items, size_t count, still_error *error);
    bool (*write)(port *p, const void *items, size_t count, still_error *error);
    bool (*close)(port *p, bool finish, still_error *error);
    char name[256];     /* for messages */
    still_error notice; /* what the user should know of how it was opened; else empty */
    bool serial;
    bool live; /* time passes whether or not it is read */
    int channels, rate_hz;
    /* Kept up to date as sound goes through: */
    int64_t frames, clipped; /* at the port's own rate; `clipped` counts samples */
    float peak;              /* since the caller last cleared it */
    long glitches;           /* overruns or underruns */
    still_error loss;        /* of a file: what had to be passed over, and why; else empty */
    double queued_seconds;   /* written but not yet played */
};

port *port_open(const port_request *request, still_error *error);

/* Returns how many frames or bytes it gave, or PORT_ENDED or PORT_FAILED. A live port gives what it has after
 * a short wait, which may be nothing. So does a file where its rate changes. */
static inline long port_read(port *p, void *items, size_t count, still_error *error)
{
    return p->read(p, items, count, error);
}

/* Sound is one channel. Waits until all is taken. */
static inline bool port_write(port *p, const void *items, size_t count, still_error *error)
{
    return p->write(p, items, count, error);
}

/* Silence, or on a serial line a pause. */
bool port_rest(port *p, double seconds, still_error *error);

/* With `finish`, what was written is played out or saved; without, it is dropped. */
static inline bool port_close(port *p, bool finish, still_error *error)
{
    return !p || p->close(p, finish, error);
}

/* For port_open(). The sound ports work at their own rate. */
port *port_open_file(const port_request *request, still_error *error);
port *port_open_card(const port_request *request, still_error *error);
port *port_open_serial(const port_request *request, still_error *error);
port *port_open_sip(const port_request *request, still_error *error);

#endif
